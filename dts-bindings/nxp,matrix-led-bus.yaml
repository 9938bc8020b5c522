# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/leds/nxp,matrix-led-bus.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: NXP ASL5xxx matrix LED controllers on a CAN bus

maintainers:
  - the ledarray project <ledarray@example.invalid>

description:
  Up to 32 chips, each with twelve switches across the LEDs of a string. Every
  ASL5xxx on the bus must be described. In a chip's LED nodes, channel N is
  CH(N + 1); in a frame, it is 12 * address + N.

properties:
  compatible:
    const: nxp,matrix-led-bus

  nxp,can-bus:
    $ref: /schemas/types.yaml#/definitions/phandle
    description: The CAN controller.

  nxp,can-interface:
    $ref: /schemas/types.yaml#/definitions/string
    description: The interface's name, for an adapter that has no node.

  brightness-scale:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: As in a chip's node, for the chips that set none.
    minimum: 1
    maximum: 65535

  led-supply:
    description:
      The LEDs' current source. Without it the LEDs light fully whenever the
      chips sleep.

  nxp,limp-home-timeout-us:
    description:
      How long the chips wait for the host before they enter limp home, the safe
      state programmed in their MTP. On a bus that is too slow for it, the shortest
      that can be kept is used.
    enum: [4500, 9000, 18000, 36000, 72100, 144200, 288400, 576700]
    default: 576700

  nxp,partial-networking:
    type: boolean
    description: The chips' MTP has partial networking switched on.

  '#address-cells':
    const: 1

  '#size-cells':
    const: 0

patternProperties:
  '^led-controller@1?[0-9a-f]$':
    type: object
    $ref: ledarray-leds.yaml#
    unevaluatedProperties: false

    properties:
      compatible:
        description:
          ASL51xx parts take PWM duties; ASL50xx (Smart) parts take positions on a
          curve. The suffix s is for classic CAN, and f for CAN FD.
        enum:
          - nxp,asl5008f
          - nxp,asl5008s
          - nxp,asl5015f
          - nxp,asl5015s
          - nxp,asl5108f
          - nxp,asl5108s
          - nxp,asl5115f
          - nxp,asl5115s

      reg:
        items:
          - maximum: 31

      led-max-microamp: false

      nxp,pwm-frequency-hz:
        description: As set in the chip's MTP. Fades are timed by it.
        enum: [244, 488]
        default: 244

      nxp,ntc-table:
        $ref: /schemas/types.yaml#/definitions/int32-matrix
        description: The thermistor, from cold to hot. The chip measures up to 2,460 ohms.
        minItems: 2
        maxItems: 256
        items:
          items:
            - description: degrees Celsius
            - description: ohms

    patternProperties:
      '^(multi-)?led@[0-9a-f]+$':
        type: object
        properties:
          reg:
            items:
              - maximum: 11

          max-brightness:
            minimum: 1
            maximum: 4095

          led-max-microamp: false

    required:
      - compatible
      - reg

required:
  - compatible
  - '#address-cells'
  - '#size-cells'

oneOf:
  - required:
      - nxp,can-bus
  - required:
      - nxp,can-interface

additionalProperties: false

examples:
  - |
    #include <dt-bindings/leds/common.h>

    headlamp {
        compatible = "nxp,matrix-led-bus";
        nxp,can-bus = <&can0>;
        led-supply = <&buck>;
        nxp,limp-home-timeout-us = <144200>;
        #address-cells = <1>;
        #size-cells = <0>;

        led-controller@0 {
            compatible = "nxp,asl5115s";
            reg = <0>;
            nxp,ntc-table = <70 2227>, <100 975>, <150 309>;
            #address-cells = <1>;
            #size-cells = <0>;

            led@0 {
                reg = <0>;
                led-sources = <0 1 2 3 4 5>;
                label = "low-beam";
            };
        };

        led-controller@1 {
            compatible = "nxp,asl5015s";
            reg = <1>;
            #address-cells = <1>;
            #size-cells = <0>;

            led@b {
                reg = <11>;
                color = <LED_COLOR_ID_AMBER>;
                function = LED_FUNCTION_INDICATOR;
                nxp,curve = <1>;
            };
        };
    };
