# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/leds/diodes,al5887.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Diodes AL5887Q and AL58818Q LED controllers

maintainers:
  - the ledarray project <ledarray@example.invalid>

description:
  Current sinks with PWM, on I2C or SPI as the INT_SEL pin selects. The AL5887Q
  has 36 outputs and the AL58818Q has 18. Channel N is the pin OUTN.

properties:
  compatible:
    enum:
      - diodes,al5887
      - diodes,al58818

  reg:
    description: The I2C address, 0x30 to 0x33, or the SPI chip select.
    maxItems: 1

  spi-max-frequency:
    maximum: 4000000

  interrupts:
    description:
      The FAULT pin, which is open drain and active low, and needs a pull-up. Chips
      that share a line need a level interrupt.
    maxItems: 1

  enable-gpios:
    description: The EN pin, active high. Chips may share the line.
    maxItems: 1

  reset-gpios:
    description: The RSTn pin, active low. Chips may share the line.
    maxItems: 1

  vin-supply: true

  vio-supply: true

  vled-supply:
    description:
      The supply of the LEDs' anodes. The chip can tell a short from a good LED only
      if this is at most 0.7 V above vin-supply.

  diodes,rset-ohms:
    description: The resistor on IREF. Any led-max-microamp needs it.
    minimum: 158
    maximum: 1000000

  diodes,logarithmic-scale:
    type: boolean
    description:
      Use the logarithmic brightness curve. It acts on LEDs that have their
      groups of three outputs to themselves.

  diodes,no-dithering:
    type: boolean
    description: Do not dither, which leaves 9 of the PWM's 12 bits.

  diodes,no-phase-shift:
    type: boolean
    description: Start the pulses of all outputs together.

  diodes,no-short-detection:
    type: boolean
    description:
      Neither report shorts nor switch their channels off. The chip takes an output
      close to VIN for a short, which a good LED causes too if its supply is above
      VIN.

  diodes,fault-wait-cycles:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: PWM cycles that an open or a short must last to be a fault.
    enum: [8, 16, 24, 32]
    default: 8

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
  - $ref: /schemas/spi/spi-peripheral-props.yaml#
  - if:
      properties:
        compatible:
          contains:
            const: diodes,al58818
    then:
      patternProperties:
        '^(multi-)?led@[0-9a-f]+$':
          properties:
            reg:
              items:
                - maximum: 17

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>
    #include <dt-bindings/interrupt-controller/irq.h>
    #include <dt-bindings/leds/common.h>

    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        led-controller@30 {
            compatible = "diodes,al5887";
            reg = <0x30>;
            interrupts = <17 IRQ_TYPE_LEVEL_LOW>;
            enable-gpios = <&gpio 4 GPIO_ACTIVE_HIGH>;
            vin-supply = <&vcc_3v3>;
            diodes,rset-ohms = <2100>;
            diodes,fault-wait-cycles = <16>;
            #address-cells = <1>;
            #size-cells = <0>;

            multi-led@0 {
                reg = <0>;
                color = <LED_COLOR_ID_RGB>;
                function = LED_FUNCTION_STATUS;
                led-max-microamp = <20000>;
                #address-cells = <1>;
                #size-cells = <0>;

                led@0 {
                    reg = <0>;
                    color = <LED_COLOR_ID_RED>;
                };

                led@1 {
                    reg = <1>;
                    color = <LED_COLOR_ID_GREEN>;
                };

                led@2 {
                    reg = <2>;
                    color = <LED_COLOR_ID_BLUE>;
                };
            };

            led@23 {
                reg = <35>;
                color = <LED_COLOR_ID_GREEN>;
                function = LED_FUNCTION_POWER;
                default-state = "keep";
                retain-state-suspended;
            };
        };
    };

  - |
    #include <dt-bindings/leds/common.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        led-controller@0 {
            compatible = "diodes,al58818";
            reg = <0>;
            spi-max-frequency = <4000000>;
            #address-cells = <1>;
            #size-cells = <0>;

            led@0 {
                reg = <0>;
                led-sources = <0 1 2 3 4 5>;
                color = <LED_COLOR_ID_WHITE>;
                function = LED_FUNCTION_BACKLIGHT;
            };

            led@11 {
                reg = <17>;
                color = <LED_COLOR_ID_AMBER>;
                function = LED_FUNCTION_INDICATOR;
                function-enumerator = <1>;
                max-brightness = <128>;
            };
        };
    };
