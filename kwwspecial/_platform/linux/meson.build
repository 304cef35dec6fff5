system_flags = []
system_link_flags = []
system_libraries = [cc.find_library('m')]
