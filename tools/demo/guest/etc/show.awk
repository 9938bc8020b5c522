# SPDX-License-Identifier: GPL-2.0-only
# Draw the lamps of /etc/wiring from the emulator's outputs; see bin/show.

BEGIN {
	# The light of each kind of LED, as linear red, green and blue
	light["red"] = "1 0 0"
	light["green"] = "0 1 0"
	light["blue"] = "0 0 1"
	light["amber"] = "1 0.45 0"
	light["white"] = "1 1 1"
}

# Duty is linear in light, and a terminal's colours are near its square root.
# Debian's busybox awk has no sqrt().
function encode(linear,    value, bit) {
	value = 0
	for (bit = 128; bit >= 1; bit /= 2)
		if ((value + bit) * (value + bit) <= linear * 255 * 255)
			value += bit
	return value
}

function lamp(r, g, b,    ink) {
	if (r + g + b == 0)
		return "\033[48;2;38;38;38;38;2;110;110;110m  .  \033[0m"

	ink = 0.2 * r + 0.7 * g + 0.1 * b > 0.18 ? "0;0;0" : "220;220;220"
	r = encode(r)
	g = encode(g)
	b = encode(b)
	return sprintf("\033[48;2;%d;%d;%d;38;2;%sm %x%x%x \033[0m", r, g, b, ink,
		       int(r / 16), int(g / 16), int(b / 16))
}

# Few levels differ, and busybox is slow, so each is worked out once.
function pixel(color, value,    share) {
	if (!value)
		return "\033[48;2;38;38;38;38;2;110;110;110m. "
	if (!((color, value) in pixels)) {
		split(light[color], share, " ")
		pixels[color, value] = sprintf("\033[48;2;%d;%d;%d;38;2;%d;%d;%dm##",
			encode(share[1] * value), encode(share[2] * value), encode(share[3] * value),
			encode(share[1] * value), encode(share[2] * value), encode(share[3] * value))
	}
	return pixels[color, value]
}

function end_label(    left) {
	left = int((span - length(label)) / 2)
	if (span)
		labels = labels sprintf("%-" span "s", sprintf("%" (left + length(label)) "s", label))
	span = 0
}

function end_chip() {
	end_label()
	sub(/ +$/, "", labels)
	if (lamps != "" && bare)
		print "  " lamps
	else if (lamps != "")
		print "  \033[2m" title "\033[0m\n  " lamps "\n  \033[2m" labels "\033[0m"
	lamps = labels = ""
}

$1 == "chip" {
	end_chip()
	wanted = chips == "" || index(" " chips " ", " " $2 " ")
	if (!wanted)
		next

	title = $0
	sub(/^chip +[^ ]+ +[^ ]+ +/, "", title)
	outputs = "/sys/kernel/debug/ledarray-emulator/" $2 "/outputs"
	while ((status = (getline line <outputs)) > 0) {
		split(line, field, " ")
		# The AW21036 makes its colours with current, the others with duty.
		level[field[1]] = (field[2] < $3 ? field[2] / $3 : 1) * field[3] / 1000000
	}
	close(outputs)
	if (status < 0) {
		print "show: cannot read " outputs >"/dev/stderr"
		exit 1
	}
}

$1 == "led" && wanted {
	r = g = b = 0
	for (i = 3; i <= NF; i++) {
		split($i, wire, ":")
		split(light[wire[1]], share, " ")
		r += share[1] * level[wire[2]]
		g += share[2] * level[wire[2]]
		b += share[3] * level[wire[2]]
	}
	lamps = lamps lamp(r, g, b) " "

	if ($2 != label)
		end_label()
	label = $2
	span += 6
}

$1 == "grid" && wanted {
	print bare ? "" : "  \033[2m" title "\033[0m"
	for (row = 0; row < $4; row++) {
		line = ""
		for (i = 0; i < $3; i++)
			line = line pixel($2, level[row * $3 + (row % 2 ? $3 - 1 - i : i)])
		print "  " line "\033[0m"
	}
}

END {
	end_chip()
}
