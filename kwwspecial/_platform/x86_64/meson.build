long_double_bits = 64
cpu_flags = [
  '-mfpmath=sse',
  '-march=x86-64',
  '-mno-sse3',  # and with it all later vector instructions
  '-mno-bmi',
  '-mno-bmi2',
  '-mno-lzcnt',
  '-mno-movbe',
  '-mno-popcnt',
]
levels = {
  'baseline': [],
  'avx2': ['-mavx2', '-mfma'],
  'avx512': ['-mavx2', '-mfma', '-mavx512f', '-mavx512dq'],
}

# Without FMA and with two lanes, the chains of operations are long. Interleaving them gains 12 %.
table_tuning = {'baseline': ['-fschedule-insns', '-fsched-pressure']}
