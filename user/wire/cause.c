// SPDX-License-Identifier: GPL-2.0
#include "wire/cause.h"

#include "base/base.h"

static const char *const meanings[] = {
	[1] = "unallocated number",
	[2] = "no route to the transit network",
	[3] = "no route to destination",
	[16] = "normal call clearing",
	[17] = "user busy",
	[18] = "no user responding",
	[19] = "no answer from user",
	[21] = "call rejected",
	[22] = "number changed",
	[23] = "user rejects calls that hide the calling number",
	[27] = "destination out of order",
	[28] = "invalid number format",
	[30] = "response to STATUS ENQUIRY",
	[31] = "normal, unspecified",
	[32] = "too many pending add party requests",
	[34] = "requested called party soft PVC not available",
	[35] = "requested VPCI/VCI not available",
	[36] = "VPCI/VCI assignment failure",
	[37] = "user cell rate not available",
	[38] = "network out of order",
	[41] = "temporary failure",
	[43] = "access information discarded",
	[45] = "no VPCI/VCI available",
	[47] = "resource unavailable",
	[49] = "quality of service unavailable",
	[51] = "user cell rate not available (UNI 3.0)",
	[53] = "call cleared due to a change of peer group leader",
	[57] = "bearer capability not authorized",
	[58] = "bearer capability not presently available",
	[63] = "service or option not available",
	[65] = "bearer capability not implemented",
	[73] = "unsupported combination of traffic parameters",
	[78] = "AAL parameters cannot be supported",
	[81] = "invalid call reference value",
	[82] = "identified channel does not exist",
	[88] = "incompatible destination",
	[89] = "invalid endpoint reference",
	[91] = "invalid transit network selection",
	[92] = "too many pending add party requests",
	[93] = "AAL parameters cannot be supported (UNI 3.0)",
	[96] = "mandatory information element is missing",
	[97] = "message type non-existent or not implemented",
	[99] = "information element non-existent or not implemented",
	[100] = "invalid information element contents",
	[101] = "message not compatible with call state",
	[102] = "recovery on timer expiry",
	[104] = "incorrect message length",
	[111] = "protocol error",
	[128] = "next node unreachable",
	[160] = "DTL transit not my node ID",
};

const char *cause_text(enum cause cause)
{
	return cause < ARRAY_SIZE(meanings) && meanings[cause] ? meanings[cause] : "unknown cause";
}
