/* Written by tools/tables/generate.py. Do not edit. */
#pragma once

#define CORE_DAMPING 2.0
#define GAUSSIAN_FROM 1.90625

/* ln 2 in two parts; the first times a 17-bit integer is exact */
static const _Alignas(64) double LN2[2] = {
    0x1.62e42fefa0000p-1, 0x1.cf79abc9e3b3ap-40,
};

/* near 1 / m for 1 + i/16 <= m < 1 + (i+1)/16 */
static const _Alignas(64) double LOG_INVERSE[16] = {
    0x1.f000000000000p-1, 0x1.d000000000000p-1, 0x1.c000000000000p-1,
    0x1.a000000000000p-1, 0x1.9000000000000p-1, 0x1.8000000000000p-1,
    0x1.7000000000000p-1, 0x1.6000000000000p-1, 0x1.5000000000000p-1,
    0x1.4000000000000p-1, 0x1.3000000000000p-1, 0x1.3000000000000p-1,
    0x1.2000000000000p-1, 0x1.1000000000000p-1, 0x1.1000000000000p-1,
    0x1.0000000000000p-1,
};

/* -ln LOG_INVERSE, first part */
static const _Alignas(64) double LOG_HIGH[16] = {
    0x1.0415d89e00000p-5, 0x1.9335e5d600000p-4, 0x1.1178e82280000p-3,
    0x1.a93ed3c880000p-3, 0x1.f991c6cb00000p-3, 0x1.2696211340000p-2,
    0x1.522ae07380000p-2, 0x1.7fafa3bd80000p-2, 0x1.af52952480000p-2,
    0x1.e148a1a280000p-2, 0x1.0ae76e2d00000p-1, 0x1.0ae76e2d00000p-1,
    0x1.2696211340000p-1, 0x1.43d9ff2fa0000p-1, 0x1.43d9ff2fa0000p-1,
    0x1.62e42fefa0000p-1,
};

/* -ln LOG_INVERSE, second part */
static const _Alignas(64) double LOG_LOW[16] = {
    0x1.d1111c05cf1d7p-39, -0x1.ad9dd478a8570p-38, -0x1.b8421cc74be04p-43,
    0x1.6cf1b795f53bdp-38, 0x1.d9bcbecca0cdfp-38, 0x1.b724f077d6ecfp-39,
    0x1.47af9c205931dp-39, 0x1.51bede6fdb533p-42, 0x1.9ba0ceab622efp-39,
    -0x1.b264d640e6452p-39, 0x1.53e90d710fcfcp-39, 0x1.53e90d710fcfcp-39,
    0x1.b724f077d6ecfp-38, -0x1.b876613d20414p-38, -0x1.b876613d20414p-38,
    0x1.cf79abc9e3b3ap-40,
};

/* (ln(1 + r) - r) / r^2 for |r| <= 0.0391 */
static const _Alignas(64) double LOG_POLY[10] = {
    -0x1.0000000000000p-1, 0x1.5555555555555p-2, -0x1.ffffffffff9c5p-3,
    0x1.99999999993dap-3, -0x1.5555555d4e2bfp-3, 0x1.2492492bee33ap-3,
    -0x1.ffff8dbf6cae2p-4, 0x1.c71c084f95aedp-4, -0x1.9ae7a49f95e74p-4,
    0x1.759172155aedfp-4,
};

/* 2^(i/16), rounded */
static const _Alignas(64) double EXP_POWER[16] = {
    0x1.0000000000000p+0, 0x1.0b5586cf9890fp+0, 0x1.172b83c7d517bp+0,
    0x1.2387a6e756238p+0, 0x1.306fe0a31b715p+0, 0x1.3dea64c123422p+0,
    0x1.4bfdad5362a27p+0, 0x1.5ab07dd485429p+0, 0x1.6a09e667f3bcdp+0,
    0x1.7a11473eb0187p+0, 0x1.8ace5422aa0dbp+0, 0x1.9c49182a3f090p+0,
    0x1.ae89f995ad3adp+0, 0x1.c199bdd85529cp+0, 0x1.d5818dcfba487p+0,
    0x1.ea4afa2a490dap+0,
};

/* the relative rest of that */
static const _Alignas(64) double EXP_REST[16] = {
    0x0.0p+0, 0x1.79aa65d837b6dp-54, -0x1.01b15eaa59348p-55,
    0x1.68efde3a8a894p-54, 0x1.34d754db0abb6p-55, 0x1.59f48a72a4c6dp-55,
    0x1.690cebb7aafb0p-56, 0x1.063e1e21c5409p-54, -0x1.3b3efbf5e2228p-54,
    -0x1.b32dcb94da51dp-56, 0x1.db72fc1f0eab4p-55, 0x1.1affc2b91ce27p-56,
    0x1.c1a7792cb3387p-55, 0x1.36eae30af0cb3p-56, 0x1.4a385a63d07a7p-56,
    -0x1.ff7128fd391f0p-55,
};

/* (exp(r) - 1 - r) / r^2 for |r| <= 0.0217, just over (ln 2) / 32 */
static const _Alignas(64) double EXP_POLY[6] = {
    0x1.0000000000001p-1, 0x1.5555555555556p-3, 0x1.55555554e87dfp-5,
    0x1.11111110e0b16p-7, 0x1.6c17ee6286dc1p-10, 0x1.a01b0d25c0398p-13,
};
