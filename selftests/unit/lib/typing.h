/* SPDX-License-Identifier: GPL-2.0 */
/* What the tests of the command language share. */
#ifndef PNNI_UNIT_TYPING_H
#define PNNI_UNIT_TYPING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include "command/words.h"

#ifndef CMOCKA_H_
#undef fail /* cmocka has one too */
#endif
#include <cmocka.h>

/* Split at each space. The words last until the next call. */
struct words typed(const char *line);
struct aesa typed_address(const char *text);

#define assert_has(text, part) check_has(text, part, __FILE__, __LINE__)
void check_has(const char *text, const char *part, const char *file, int line);

#endif
