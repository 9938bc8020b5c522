// SPDX-License-Identifier: GPL-2.0-only
/* Gamma correction, without libm, which a small root file system may lack. */

#include "picture/gamma.h"

#define LN_2		0.693147180559945309
/* Enough for both series to be exact to far more than 16 bits */
#define TERMS		12
#define SQUARINGS	8

/* For 0 < @x <= 1 */
static double logarithm(double x)
{
	double z, power, sum = 0;
	unsigned int n;

	for (; x < 0.5; x *= 2)
		sum -= LN_2;

	z = (x - 1) / (x + 1);
	for (power = z, n = 0; n < TERMS; n++, power *= z * z)
		sum += 2 * power / (2 * n + 1);

	return sum;
}

/* For -128 < @x <= 0 */
static double exponential(double x)
{
	double term = 1, sum = 1;
	unsigned int n;

	for (n = 1; n < TERMS; n++) {
		term *= x / (1 << SQUARINGS) / n;
		sum += term;
	}
	for (n = 0; n < SQUARINGS; n++)
		sum *= sum;

	return sum;
}

/* The level for each sample from 0 to @max_sample, for a @gamma of up to 10. */
uint16_t *gamma_table(unsigned int max_sample, double gamma)
{
	uint16_t *table = allocate(max_sample + 1, sizeof(*table));
	unsigned int i;

	for (i = 1; i <= max_sample; i++) {
		double light = exponential(gamma * logarithm((double)i / max_sample));

		table[i] = UINT16_MAX * light + 0.5;
	}

	return table;
}
