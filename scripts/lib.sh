# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# What the scripts in this directory share. Standard output belongs to the
# result of a script, so everything here talks on standard error.

scripts=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd -P)
checkout=${scripts%/*}
cache=${PNNI_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/pnni}
[[ $cache == /* ]] || cache=$PWD/$cache

# An ordinary user's PATH lacks depmod and modprobe.
PATH=$PATH:/usr/sbin:/sbin

say()
{
	printf '%s: %s\n' "${0##*/}" "$*" >&2
}

die()
{
	say "$@"
	exit 1
}

# quietly DESCRIPTION COMMAND...
#
# Shows COMMAND's output only if it fails, and a sign of life if it takes long.
# COMMAND stays in the foreground, where Ctrl-C reaches it.
quietly()
{
	local description=$1 start=$SECONDS status=0 log tick ticker

	shift
	log=$(mktemp)
	exec {tick}> >(
		while read -rt 15; (($? > 128)); do
			say "still $description, after $((SECONDS - start)) s"
		done
	)
	ticker=$!
	"$@" </dev/null >"$log" 2>&1 {tick}>&- || status=$?
	exec {tick}>&-
	wait "$ticker" || true
	((status == 0)) || tail -n 40 "$log" >&2
	rm -f "$log"
	((status == 0)) || die "failed while $description"
}

# step DESCRIPTION COMMAND...: the same, for what is known to take a while.
step()
{
	say "$1"
	quietly "$@"
}
