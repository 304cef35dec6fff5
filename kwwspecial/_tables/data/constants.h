/* Written by tools/tables/generate.py. Do not edit. */
#pragma once

#define CORE_DAMPING 2.0
#define GAUSSIAN_FROM 1.90625
#define FIXED_NODES 64
#define SINC_TERMS 18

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

/* pi/2 in two parts, like LN2 */
static const _Alignas(64) double HALF_PI[2] = {
    0x1.921fb54440000p+0, 0x1.68c234c4c6629p-39,
};

/* (sin r - r) / r^3 in powers of r^2, for |r| <= 0.786, just over pi/4 */
static const _Alignas(64) double SINE_POLY[6] = {
    -0x1.5555555555555p-3, 0x1.1111111110ba8p-7, -0x1.a01a019e812c9p-13,
    0x1.71de37934eea5p-19, -0x1.ae6007a56ba3cp-26, 0x1.5e09e3f227c31p-33,
};

/* (cos r - 1 + r^2 / 2) / r^4, likewise */
static const _Alignas(64) double COSINE_POLY[6] = {
    0x1.5555555555555p-5, -0x1.6c16c16c16962p-10, 0x1.a01a019f4d709p-16,
    -0x1.27e4fa163c147p-22, 0x1.1eeb673a2e8a4p-29, -0x1.907c6d15f648ap-37,
};

/* (arctan r - r) / r^3 in powers of r^2, for |r| <= 0.415, just over tan(pi/8) */
static const _Alignas(64) double ARCTAN_POLY[12] = {
    -0x1.5555555555555p-2, 0x1.9999999999950p-3, -0x1.249249248d539p-3,
    0x1.c71c71c2e3cc3p-4, -0x1.745d1657912e2p-4, 0x1.3b1392219e69dp-4,
    -0x1.110e7b22d9b0bp-4, 0x1.e198eb88762b0p-5, -0x1.ac721233db060p-5,
    0x1.74b71ae2092bap-5, -0x1.1ad052e63f2f9p-5, 0x1.09f784b0a7946p-6,
};

/* the Taylor series of -ln(sin(p) / p) / p^2 in p^2 */
static const _Alignas(64) double LOG_SINC[18] = {
    0x1.5555555555555p-3, 0x1.6c16c16c16c17p-8, 0x1.71de3a556c734p-12,
    0x1.bbd779334ef0bp-16, 0x1.1eed8eff8d898p-19, 0x1.8355d1db03354p-23,
    0x1.0d0f870805313p-26, 0x1.7da4e1f79955cp-30, 0x1.12f948be82970p-33,
    0x1.9131453d55727p-37, 0x1.27a18aefd3f97p-40, 0x1.b752159a2e47bp-44,
    0x1.48b5244a5c143p-47, 0x1.eed15866cb263p-51, 0x1.76586051e8b1fp-54,
    0x1.1c77df96de38bp-57, 0x1.b2090d13e37e3p-61, 0x1.4c453e85a2ecdp-64,
};

/* 1 / n! */
static const _Alignas(64) double INVERSE_FACTORIAL[27] = {
    0x1.0000000000000p+0, 0x1.0000000000000p+0, 0x1.0000000000000p-1,
    0x1.5555555555555p-3, 0x1.5555555555555p-5, 0x1.1111111111111p-7,
    0x1.6c16c16c16c17p-10, 0x1.a01a01a01a01ap-13, 0x1.a01a01a01a01ap-16,
    0x1.71de3a556c734p-19, 0x1.27e4fb7789f5cp-22, 0x1.ae64567f544e4p-26,
    0x1.1eed8eff8d898p-29, 0x1.6124613a86d09p-33, 0x1.93974a8c07c9dp-37,
    0x1.ae7f3e733b81fp-41, 0x1.ae7f3e733b81fp-45, 0x1.952c77030ad4ap-49,
    0x1.6827863b97d97p-53, 0x1.2f49b46814157p-57, 0x1.e542ba4020225p-62,
    0x1.71b8ef6dcf572p-66, 0x1.0ce396db7f853p-70, 0x1.761b41316381ap-75,
    0x1.f2cf01972f578p-80, 0x1.3f3ccdd165fa9p-84, 0x1.88e85fc6a4e5ap-89,
};

/* nodes t, for integrands that fall like exp(-t) */
static const _Alignas(64) double FIXED_TIME[64] = {
    0x1.e1c0dcbe68d2ap-61, 0x1.298afe1f217bcp-53, 0x1.815e1ee158a69p-47,
    0x1.1ccbbc5286ec7p-41, 0x1.02891969963e6p-36, 0x1.3354e28dbc74dp-32,
    0x1.f9bc3ae905f7cp-29, 0x1.2e40fef689039p-25, 0x1.11ab696984453p-22,
    0x1.8552f11a02fe7p-20, 0x1.c119daff1bc2cp-18, 0x1.afc9820c61b25p-16,
    0x1.6260966a81aabp-14, 0x1.faf74cabab9b7p-13, 0x1.41cc0b7e607f8p-11,
    0x1.703fb28dccf95p-10, 0x1.8111f0d60a9fbp-9, 0x1.745189865c7adp-8,
    0x1.504d472098973p-7, 0x1.1e5397bd00489p-6, 0x1.cf23687312a74p-6,
    0x1.66370aeef802ep-5, 0x1.0a85c60085906p-4, 0x1.7f75ec3c9dd7dp-4,
    0x1.0be503a0410ccp-3, 0x1.6cea23a76bf0ap-3, 0x1.e63527233444bp-3,
    0x1.3dbfcb4815fa0p-2, 0x1.9871ce5a27903p-2, 0x1.02bc9885c0b70p-1,
    0x1.43b39d90ebb90p-1, 0x1.9092850f4475cp-1, 0x1.eb02529472f9bp-1,
    0x1.2a75093aa11cep+0, 0x1.683ccb8e5a099p+0, 0x1.b01ac62f77765p+0,
    0x1.01c14663257bcp+1, 0x1.321055a95037ap+1, 0x1.69f1b92814df1p+1,
    0x1.aa82813a7bfbap+1, 0x1.f50b665c75f11p+1, 0x1.2583b0b0cd803p+2,
    0x1.57159f153e9c1p+2, 0x1.9037280281688p+2, 0x1.d20a3a43c9fb9p+2,
    0x1.0eee660f3679dp+3, 0x1.3a97be0063a18p+3, 0x1.6cde98abb0de1p+3,
    0x1.a6c1f22f6ee65p+3, 0x1.e9675ccc82426p+3, 0x1.1b10690fbaf4ap+4,
    0x1.4739b2b0d89cdp+4, 0x1.7a0f7c57ab9aap+4, 0x1.b4938e370589dp+4,
    0x1.f7eea2eb9e072p+4, 0x1.22bb241ce246fp+5, 0x1.4f59d189a9f39p+5,
    0x1.82b59c9ae69b9p+5, 0x1.bdd2f3ef60e80p+5, 0x1.00eecd42d1741p+6,
    0x1.28174be511005p+6, 0x1.552986980038fp+6, 0x1.890a09fe3d38cp+6,
    0x1.c4bfe5945fbbep+6,
};

/* ln t */
static const _Alignas(64) double FIXED_LOG[64] = {
    -0x1.4d32a20e4f855p+5, -0x1.24b0fcaffff49p+5, -0x1.0159e6b84b8a7p+5,
    -0x1.c4ffc0510050fp+4, -0x1.8f18576f41530p+4, -0x1.5ff7a4e3f887bp+4,
    -0x1.36ba173e316b3p+4, -0x1.1299f78cbfc7cp+4, -0x1.e5d6fd931e0bbp+3,
    -0x1.ae32dd95ec4a9p+3, -0x1.7d443af42106fp+3, -0x1.5229c6a11a63fp+3,
    -0x1.2c1fc02fa92a4p+3, -0x1.0a7c15318e3c9p+3, -0x1.d956059d6893cp+2,
    -0x1.a45850fe00721p+2, -0x1.751ffa1e8757cp+2, -0x1.4aeb321896d03p+2,
    -0x1.251196c01dc56p+2, -0x1.0300dcca85088p+2, -0x1.c873d3f1bd518p+1,
    -0x1.909ca126c87afp+1, -0x1.5dbc3ee407cafp+1, -0x1.2f2bf6f4f511fp+1,
    -0x1.045af1e1f40c3p+1, -0x1.b996b0eff0e79p+0, -0x1.701fab5445aecp+0,
    -0x1.2b92d8530d3dap+0, -0x1.d69652df22f7ep-1, -0x1.5d726ea84fb88p-1,
    -0x1.d581aa92581b8p-2, -0x1.f6a421ac4e16ep-3, -0x1.56ef04aed6a5ap-5,
    0x1.3a43784469f02p-3, 0x1.5dc8bb08c899fp-2, 0x1.0c06e8c1415adp-1,
    0x1.6663abd3bb540p-1, 0x1.be57c3959c2a4p-1, 0x1.0a1a0aebbdc8ap+0,
    0x1.341f75cc897e4p+0, 0x1.5d5aaab880fc7p+0, 0x1.85e63099a4f36p+0,
    0x1.add9137c58d52p+0, 0x1.d547596da2d75p+0, 0x1.fc42680499077p+0,
    0x1.116cae4cee142p+1, 0x1.248cac763ae01p+1, 0x1.3786e2dc5fe3bp+1,
    0x1.4a604649801eep+1, 0x1.5d1d25158b7e5p+1, 0x1.6fc13cfc0fe9fp+1,
    0x1.824fce14bd951p+1, 0x1.94cbab4ed138ap+1, 0x1.a73748c2f83c4p+1,
    0x1.b994c8244bf9ap+1, 0x1.cbe6038f7aab6p+1, 0x1.de2c96eeedde9p+1,
    0x1.f069e8238d7c5p+1, 0x1.014f970dbf9bap+2, 0x1.0a66bb7d6a55ap+2,
    0x1.137ad6bab1a60p+2, 0x1.1c8c4eba7432ap+2, 0x1.259b7c11861a2p+2,
    0x1.2ea8abb5dfb5dp+2,
};

/* their weights */
static const _Alignas(64) double FIXED_WEIGHT[64] = {
    0x1.463d5e3f096aep-58, 0x1.5f7e75bd80410p-51, 0x1.8d4cab63ba6c1p-45,
    0x1.0068d60766eb9p-39, 0x1.96d8d8871cb0cp-35, 0x1.a70648f608978p-31,
    0x1.30bb00689c535p-27, 0x1.3f400ce37d26fp-24, 0x1.fb534fcf5ba24p-22,
    0x1.3d1d10e1e9099p-19, 0x1.41f53988485d3p-17, 0x1.10ebb629ad4bdp-15,
    0x1.8bc0c219980d7p-14, 0x1.f53d0b8ddedffp-13, 0x1.1a5c263aa240ep-11,
    0x1.1f862570ba89ep-10, 0x1.0c51dd593d589p-9, 0x1.d089b9140537bp-9,
    0x1.78f697a575242p-8, 0x1.2168136eec555p-7, 0x1.a7cc3c6a5ef5dp-7,
    0x1.2a00bfaa19999p-6, 0x1.94f08bffa6c9fp-6, 0x1.0b3cde23fcb28p-5,
    0x1.582e703dc0325p-5, 0x1.b240e70c63f5bp-5, 0x1.0d48d90fbb9ecp-4,
    0x1.493e33a083e23p-4, 0x1.8dd6bb7d7457dp-4, 0x1.dc1987a8364b9p-4,
    0x1.1aa3321f7cf33p-3, 0x1.4d6ebe61e8016p-3, 0x1.8753a9cdf07d8p-3,
    0x1.c95ebe9e918e1p-3, 0x1.0a65233d3fd40p-2, 0x1.3581e60a808adp-2,
    0x1.66d96ba225607p-2, 0x1.9f6068caaccd4p-2, 0x1.e031213db39c9p-2,
    0x1.154865638084ep-1, 0x1.3ffae8ae9e678p-1, 0x1.71078dee31478p-1,
    0x1.a9663ad8cf3bcp-1, 0x1.ea3423b0114a7p-1, 0x1.1a5cb395dd8d8p+0,
    0x1.4537c30c2ba96p+0, 0x1.76846b8b61388p+0, 0x1.af3c8dfa0cbb7p+0,
    0x1.f07fb1ed1899fp+0, 0x1.1dcc5b0f0f6f1p+1, 0x1.49022e80ac042p+1,
    0x1.7abc6b4ebb9aap+1, 0x1.b3f736e7f1b95p+1, 0x1.f5d4c2785c6ffp+1,
    0x1.20d1851c4f292p+2, 0x1.4c71396db1c7dp+2, 0x1.7ea6b3509f378p+2,
    0x1.b8708c560ef5bp+2, 0x1.faf3cd80168a5p+2, 0x1.23c0de956cd6bp+3,
    0x1.4fcf46a624692p+3, 0x1.828485f5590aep+3, 0x1.bce1be63cef81p+3,
    0x1.00077247e5d88p+4,
};

/* the weights times exp(-t) */
static const _Alignas(64) double FIXED_DAMPED[64] = {
    0x1.463d5e3f096aep-58, 0x1.5f7e75bd8040fp-51, 0x1.8d4cab63ba677p-45,
    0x1.0068d607665cfp-39, 0x1.96d8d8870302cp-35, 0x1.a70648f40cbebp-31,
    0x1.30bb0055cc4bbp-27, 0x1.3f400c2705d89p-24, 0x1.fb534755fd8dbp-22,
    0x1.3d1cf2bdabee6p-19, 0x1.41f4ac547fc27p-17, 0x1.10e9e9d786197p-15,
    0x1.8bb832d9d5e61p-14, 0x1.f51e078caa146p-13, 0x1.1a2fcbe382462p-11,
    0x1.1f1ed1edf7dbap-10, 0x1.0b885c33333c0p-9, 0x1.cde8075b1cc34p-9,
    0x1.751d3d6847f6ap-8, 0x1.1c648fd40c6d9p-7, 0x1.9bfc5936376fep-7,
    0x1.1d40b8f329d9cp-6, 0x1.7b6df92372b6cp-6, 0x1.e6b5a7e776a17p-6,
    0x1.2dfae443d5137p-5, 0x1.6b6122a4fbb50p-5, 0x1.a8c0fb2f45ce8p-5,
    0x1.e2d196d209745p-5, 0x1.0afafbaf482dfp-4, 0x1.1f3acd27c4f9ep-4,
    0x1.2c63e919b7270p-4, 0x1.30f8d68c56288p-4, 0x1.2bf8c123e8df7p-4,
    0x1.1d16143f73ed4p-4, 0x1.04e3b9688cb31p-4, 0x1.c9d67c84158bcp-5,
    0x1.7f3aadb46696ep-5, 0x1.30250c0e337dbp-5, 0x1.c672e49802057p-6,
    0x1.3cece1027fbd8p-6, 0x1.98990fbf85a4dp-7, 0x1.e16c05aaeb6b8p-8,
    0x1.ff956a58d62e4p-9, 0x1.e2e2a1b07fd83p-10, 0x1.8dcb588929891p-11,
    0x1.183e69b230efap-12, 0x1.49dcbe030b28ep-14, 0x1.3bb6fc6be1839p-16,
    0x1.dc5fa58881f62p-19, 0x1.1152db9a46185p-21, 0x1.c9c975a0080cbp-25,
    0x1.0ace4c0e51ca0p-28, 0x1.99d92715a5360p-33, 0x1.858b83bb07e9dp-38,
    0x1.aa282e011707ep-44, 0x1.edae4f64275b3p-51, 0x1.131703778e47fp-58,
    0x1.08146ca462427p-67, 0x1.8097f4c4cf769p-78, 0x1.6f02d0e8aecfdp-90,
    0x1.83d20771e62b1p-104, 0x1.75cd82111b2bfp-120, 0x1.06e54c758dfa4p-138,
    0x1.a164bd6d9ab08p-160,
};
