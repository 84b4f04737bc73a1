# format: 1
# profile: p5
# origin: minimal witness
# needs: jal ori
#
# The link is not bypassed, or its bypass and its write-back differ.

    jal next
    ori $1, $31, 0
next:
    ori $2, $31, 0
