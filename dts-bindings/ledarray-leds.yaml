# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/leds/ledarray-leds.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: LEDs on a multi-channel controller

maintainers:
  - the ledarray project <ledarray@example.invalid>

description:
  The child nodes of a controller whose outputs are numbered channels, counted
  from 0. No channel may be named twice, and one that no node names is taken to
  be unconnected. A controller with no LED nodes has every channel connected.

select: false

properties:
  '#address-cells':
    const: 1

  '#size-cells':
    const: 0

  brightness-scale:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The LEDs' max_brightness. That brightness gives full duty, or the level in
      max-brightness if an LED has one. Intensities and hw_pattern have the same
      range. Without it, brightness is on the chip's own scale.
    minimum: 1
    maximum: 65535

  led-max-microamp:
    description:
      A limit for every channel. Unlike an LED's limit, it never raises the current
      above the chip's nominal one. It needs the controller's current-setting
      resistor to be described.

patternProperties:
  '^led@[0-9a-f]+$':
    type: object
    $ref: common.yaml#
    unevaluatedProperties: false

    properties:
      reg:
        description: The channel, or one of those in led-sources.
        maxItems: 1

      led-sources:
        description: All the channels that this LED drives in unison.

      brightness-scale:
        $ref: /schemas/types.yaml#/definitions/uint32
        description: As on the controller, for this LED alone.
        minimum: 1
        maximum: 65535

      retain-state-shutdown:
        type: boolean
        description: Stay lit when the system shuts down.

      retain-state-suspended:
        type: boolean
        description: Stay lit while the system is suspended.

      nxp,curve:
        $ref: /schemas/types.yaml#/definitions/uint32
        description: On a Smart ASL5xxx, the curve that brightness is a position on.
        maximum: 7
        default: 0

      active-low: false
      flash-max-microamp: false
      flash-max-timeout-us: false
      inactive-high-impedance: false
      panic-indicator: false

    required:
      - reg

  '^multi-led@[0-9a-f]+$':
    type: object
    $ref: common.yaml#
    unevaluatedProperties: false

    properties:
      reg:
        description: The lowest channel of its child nodes.
        maxItems: 1

      color:
        description: LED_COLOR_ID_MULTI or LED_COLOR_ID_RGB.
        enum: [8, 9]

      '#address-cells':
        const: 1

      '#size-cells':
        const: 0

      led-sources: false

      brightness-scale:
        $ref: /schemas/types.yaml#/definitions/uint32
        description: As on the controller, for this LED alone.
        minimum: 1
        maximum: 65535

      retain-state-shutdown:
        type: boolean
        description: Stay lit when the system shuts down.

      retain-state-suspended:
        type: boolean
        description: Stay lit while the system is suspended.

      nxp,curve:
        $ref: /schemas/types.yaml#/definitions/uint32
        description: On a Smart ASL5xxx, the curve that brightness is a position on.
        maximum: 7
        default: 0

      active-low: false
      flash-max-microamp: false
      flash-max-timeout-us: false
      inactive-high-impedance: false
      panic-indicator: false

    patternProperties:
      '^led@[0-9a-f]+$':
        type: object
        description: One colour. The colours may be on any channels, in any order.
        $ref: common.yaml#
        additionalProperties: false

        properties:
          reg:
            maxItems: 1

          color: true
          led-max-microamp: true
          led-sources: true

        required:
          - reg
          - color

    required:
      - reg
      - color
      - '#address-cells'
      - '#size-cells'

additionalProperties: true
