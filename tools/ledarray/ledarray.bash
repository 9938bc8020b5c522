# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Bash completion for ledarray(1). It works without the bash-completion package.

_ledarray_controllers() {
	local path

	for path in /sys/class/misc/ledarray[0-9]*; do
		[[ -e $path ]] || continue
		printf '%s\n' "${path##*/}"
		path=$(readlink -f "$path/device")
		printf '%s\n' "${path##*/}"
	done
}

# _ledarray_entries GLOB: the names of those entries, in every controller
_ledarray_entries() {
	compgen -G "/sys/class/misc/ledarray[0-9]*/device/$1" | sed 's|.*/||'
}

_ledarray_options() {
	ledarray "$1" --help 2>/dev/null | grep -oE -- '^  --[a-z-]+' | tr -d ' '
	echo --help
}

_ledarray() {
	local line=${COMP_LINE:0:COMP_POINT} words args=() word option='' cur choices=() files=''
	local colors=(amber black blue cyan green lime magenta orange pink purple red violet white
		yellow)

	# Not COMP_WORDS, which splits LED names at their colons.
	read -ra words <<<"$line"
	[[ $line != *[[:space:]] ]] || words+=('')
	cur=${words[-1]}

	for word in "${words[@]:1:${#words[@]}-2}"; do
		if [[ $option ]]; then
			option=
		elif [[ $word =~ ^--(channels|colou?r|count|depth|fps|gamma|period|time|width)$ ||
			$word =~ ^--(color-order|flip|map|size)$ || $word == --*key-file ]]; then
			option=$word
		elif [[ $word != --* ]]; then
			args+=("$word")
		fi
	done

	case $option:$cur:${args[0]-}:${args[1]-}:${#args[@]} in
	--*key-file:* | --map:*) files=1 ;;
	--color-order:*) choices=(rgb rbg grb gbr brg bgr rgbw grbw w) ;;
	--flip:*) choices=(x y xy) ;;
	--colo*) choices=("${colors[@]}") ;;
	--depth:*) choices=(8 16) ;;
	--*) ;;
	*:0) choices=(list set pattern play watch diagnose verify mtp --help) ;;
	:-*) mapfile -t choices <<<"$(_ledarray_options "${args[0]}")" ;;
	*:mtp::1) choices=(dump diff apply check) ;;
	*:mtp:check:2 | *:mtp:diff:4 | *:mtp:apply:4) files=1 ;;
	*)
		case ${args[0]}:${#args[@]} in
		set:1 | pattern:1)
			mapfile -t choices <<<"$(_ledarray_controllers; _ledarray_entries 'leds/*')"
			;;
		list:* | watch:* | diagnose:* | verify:* | play:1 | mtp:2)
			mapfile -t choices <<<"$(_ledarray_controllers)"
			;;
		set:2) choices=(on off "${colors[@]}") ;;
		pattern:2) choices=(breathe blink spin wipe stop) ;;
		play:2) files=1 ;;
		mtp:3) mapfile -t choices <<<"$(_ledarray_entries 'chip[0-9]*')" ;;
		esac
		;;
	esac

	COMPREPLY=()
	if [[ $files ]]; then
		compopt -o default 2>/dev/null
		return 0
	fi

	for word in "${choices[@]}"; do
		[[ $word && $word == "$cur"* ]] || continue
		# Readline replaces only what follows the last colon.
		[[ $COMP_WORDBREAKS != *:* ]] || word=${word#"${cur%"${cur##*:}"}"}
		printf -v word %q "$word"
		COMPREPLY+=("$word")
	done
}

complete -F _ledarray ledarray
