long_double_bits = 113
cpu_flags = ['-march=armv8-a']
levels = {'neon': []}
table_tuning = {}
