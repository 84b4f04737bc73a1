# format: 1
# profile: p6
# origin: minimal witness
# needs: ori sb sw
#
# Store data is not moved to its byte lane.

    ori $1, $0, 1
    sw $0, 0($0)
    sb $1, 1($0)
