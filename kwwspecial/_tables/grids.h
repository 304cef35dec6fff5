/* Adding and subtracting GRID_n = 1.5 * 2^(52 - n) rounds to a multiple of 2^-n. */
#pragma once

#define GRID_0 0x1.8p52
#define GRID_4 0x1.8p48
#define GRID_12 0x1.8p40
#define GRID_18 0x1.8p34
#define GRID_20 0x1.8p32
