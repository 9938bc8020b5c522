# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/leds/diodes,al58263.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Diodes AL58263 LED driver chain

maintainers:
  - the ledarray project <ledarray@example.invalid>

description: |
  Shift registers with 16 current sinks each. Channel N is OUT(N % 16) of chip
  N / 16, and chip 0 is nearest the host.

  A node at the root drives the chain by GPIO alone. It may drive several chains
  of equal length, called lanes, that share DCK and LAT. Chips are then numbered
  lane after lane.

  On an SPI controller, which the chain must have to itself, DCK is on SCLK, DI
  on MOSI and any DO on MISO. Those pins are then named as GPIOs too, and pinctrl
  switches DCK and DI between the two.

  The chips' logic levels follow their VDD. On 5 V, they need level shifters to
  and from a 3.3 V host.

properties:
  compatible:
    const: diodes,al58263

  reg:
    description: On SPI, any chip select will do, since the chain has no such pin.
    maxItems: 1

  spi-max-frequency:
    description:
      The fastest DCK, also for the bits that the GPIOs send. At 3.3 V the limit
      is 15 MHz.
    maximum: 25000000

  pinctrl-names:
    description:
      On SPI, default gives DCK and DI to the controller, and gpio to the GPIOs. A
      strict pin controller refuses a GPIO request for a pin that a state holds. On
      one of those, leave gpio empty; DCK and DI are then requested as GPIOs only
      while that state is in force.

  dck-gpios:
    maxItems: 1

  di-gpios:
    description: One for each lane.
    minItems: 1
    maxItems: 16

  lat-gpios:
    maxItems: 1

  do-gpios:
    description: The far chip's DO, for every lane. Without it there are no diagnostics.
    minItems: 1
    maxItems: 16

  '#daisy-chained-devices':
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The number of chips in a lane. All lanes together may have 1440.
    minimum: 1
    maximum: 1440
    default: 1

  clocks:
    description: GCK, of at most 16 MHz. Without it the chips use their own 1.5 MHz.
    maxItems: 1

  vdd-supply: true

  vled-supply:
    description: The supply of the LEDs' anodes. Its voltage sets the short threshold.

  diodes,max-frequency-hz:
    description: The fastest DCK. GPIOs are never driven above 15 MHz.
    minimum: 1000
    maximum: 25000000

  diodes,rext-ohms:
    description: The resistor on each chip's REXT. Any led-max-microamp needs it.
    minimum: 31
    maximum: 1000000

  diodes,pwm-mode:
    type: boolean
    description:
      Give one pulse in each PWM period, which suits high-power LEDs. By default
      the chip spreads the on time over many (APDM).

  diodes,manual-sync:
    type: boolean
    description: Show a new frame at once, and not when the PWM period ends.

  diodes,counter-reset:
    type: boolean
    description: Restart the PWM period with each frame.

  diodes,short-threshold-microvolt:
    description:
      An output above this voltage is shorted. It must be above the LEDs' supply
      less their forward voltage at 0.1 mA, and below that supply. If the voltage of
      vled-supply is known, the default is the highest value below that voltage;
      above 5.5 V, shorts are then looked for only if this property is given.
    enum: [2000000, 3000000, 4000000, 4500000]
    default: 4500000

  diodes,no-short-detection:
    type: boolean
    description:
      Neither report shorts nor switch their channels off. For LEDs that leave
      more than 4.5 V on a good output.

  diodes,no-rext-protection:
    type: boolean
    description: Do not switch the outputs off when REXT is shorted.

  diodes,zero-data-power-save:
    type: boolean
    description: Let each dark chip rest. It then takes up to 4 ms to light.

  diodes,gck-watchdog:
    type: boolean
    description: Switch the outputs off when GCK stands still for 30 ms.

patternProperties:
  '^(multi-)?led@[0-9a-f]+$':
    type: object
    properties:
      reg:
        items:
          - maximum: 23039

      max-brightness:
        minimum: 1
        maximum: 65535

required:
  - compatible
  - dck-gpios
  - di-gpios
  - lat-gpios

dependencies:
  diodes,gck-watchdog: [ clocks ]
  reg: [ pinctrl-0, pinctrl-1 ]

allOf:
  - $ref: ledarray-leds.yaml#
  - $ref: /schemas/spi/spi-peripheral-props.yaml#
  - if:
      required: [ reg ]
    then:
      properties:
        di-gpios:
          maxItems: 1
        do-gpios:
          maxItems: 1

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>
    #include <dt-bindings/leds/common.h>

    led-controller {
        compatible = "diodes,al58263";
        dck-gpios = <&gpio 5 GPIO_ACTIVE_HIGH>;
        di-gpios = <&gpio 6 GPIO_ACTIVE_HIGH>, <&gpio 8 GPIO_ACTIVE_HIGH>;
        lat-gpios = <&gpio 7 GPIO_ACTIVE_HIGH>;
        #daisy-chained-devices = <2>;
        diodes,max-frequency-hz = <2000000>;
        diodes,rext-ohms = <560>;
        #address-cells = <1>;
        #size-cells = <0>;

        led@1f {
            reg = <31>;
            color = <LED_COLOR_ID_WHITE>;
            function = LED_FUNCTION_INDICATOR;
            led-max-microamp = <20000>;
        };
    };

  - |
    #include <dt-bindings/gpio/gpio.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        led-controller@0 {
            compatible = "diodes,al58263";
            reg = <0>;
            spi-max-frequency = <10000000>;
            pinctrl-names = "default", "gpio";
            pinctrl-0 = <&sign_as_spi>;
            pinctrl-1 = <&sign_as_gpio>;
            dck-gpios = <&gpio 11 GPIO_ACTIVE_HIGH>;
            di-gpios = <&gpio 10 GPIO_ACTIVE_HIGH>;
            do-gpios = <&gpio 9 GPIO_ACTIVE_HIGH>;
            lat-gpios = <&gpio 25 GPIO_ACTIVE_HIGH>;
            #daisy-chained-devices = <144>;
            clocks = <&gck>;
            diodes,gck-watchdog;
            diodes,rext-ohms = <560>;
            diodes,short-threshold-microvolt = <4000000>;
        };
    };
