# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/leds/awinic,aw21036.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Awinic AW21036 LED controller

maintainers:
  - the ledarray project <ledarray@example.invalid>

description:
  36 current sinks with PWM and a breathing engine, on I2C. Channel N is the pin
  LED(N + 1).

properties:
  compatible:
    const: awinic,aw21036

  reg:
    items:
      - minimum: 0x34
        maximum: 0x37

  enable-gpios:
    description: The EN pin, active high. Chips may share the line.
    maxItems: 1

  vdd-supply: true

  vio-supply:
    description: The supply of the I2C pull-ups, if it is switched with the chip.

  vled-supply:
    description: The supply of the LEDs' anodes.

  awinic,rext-ohms:
    description: The resistor on ISET. Any led-max-microamp needs it.
    minimum: 1000
    maximum: 1000000

  awinic,per-led-current:
    type: boolean
    description:
      Hold each LED to its own led-max-microamp, by the DC current of its channels.
      Without this, the smallest limit holds for all.

  awinic,white-balance:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description:
      The current of the first, second and third output of every group of three,
      in 255ths. All are 255 by default.
    minItems: 3
    maxItems: 3
    items:
      maximum: 255

  awinic,pwm-frequency-hz:
    enum: [122, 244, 500, 1000, 2000, 4000, 32000, 62000]
    default: 62000

  awinic,phase-delay:
    type: boolean
    description: Delay each set of six outputs by 60 degrees from the set before.

  awinic,phase-invert:
    type: boolean
    description: Invert the phase of every second output.

  awinic,spread-spectrum-percent:
    description: Spread the PWM frequency this far each way. Off if absent.
    enum: [5, 15, 25, 35]

  awinic,spread-spectrum-cycle-us:
    enum: [660, 820, 1200, 1980]
    default: 1980

  awinic,rise-time-ns:
    enum: [1, 6]
    default: 1

  awinic,fall-time-ns:
    enum: [1, 3, 6, 10]
    default: 1

  awinic,roll-off-celsius:
    description: The temperature at which the current rolls off.
    enum: [90, 100, 120, 140]
    default: 140

  awinic,roll-off-percent:
    description: The share of the current that is left above that temperature.
    enum: [30, 55, 75, 100]
    default: 100

  awinic,open-threshold-microvolt:
    description: An output below this voltage is open.
    enum: [100000, 200000]
    default: 100000

  awinic,no-short-detection:
    type: boolean
    description: Shorted LEDs are neither reported nor switched off.

  awinic,short-threshold-microvolt:
    description: An output this close to the LEDs' supply is shorted.
    enum: [500000, 1000000]
    default: 1000000

  awinic,auto-power-save:
    type: boolean
    description: Let the chip rest after 32 ms of darkness.

patternProperties:
  '^(multi-)?led@[0-9a-f]+$':
    type: object
    properties:
      reg:
        items:
          - maximum: 35

      max-brightness:
        minimum: 1
        maximum: 255

required:
  - compatible
  - reg

allOf:
  - $ref: ledarray-leds.yaml#

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>
    #include <dt-bindings/leds/common.h>

    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        led-controller@34 {
            compatible = "awinic,aw21036";
            reg = <0x34>;
            enable-gpios = <&gpio 4 GPIO_ACTIVE_HIGH>;
            awinic,rext-ohms = <4000>;
            awinic,white-balance = <255 230 200>;
            awinic,pwm-frequency-hz = <32000>;
            awinic,spread-spectrum-percent = <15>;
            awinic,roll-off-celsius = <120>;
            awinic,roll-off-percent = <55>;
            #address-cells = <1>;
            #size-cells = <0>;

            multi-led@0 {
                reg = <0>;
                color = <LED_COLOR_ID_RGB>;
                function = LED_FUNCTION_STATUS;
                led-max-microamp = <15000>;
                #address-cells = <1>;
                #size-cells = <0>;

                led@0 {
                    reg = <0>;
                    led-sources = <0 3>;
                    color = <LED_COLOR_ID_RED>;
                };

                led@1 {
                    reg = <1>;
                    led-sources = <1 4>;
                    color = <LED_COLOR_ID_GREEN>;
                };

                led@2 {
                    reg = <2>;
                    led-sources = <2 5>;
                    color = <LED_COLOR_ID_BLUE>;
                };
            };
        };
    };
