# format: 1
# profile: p7-classic
# stimulus: {"unknowns":1,"fixed":{"x":"1f"},"interrupts":[3,9],"resetAfter":2}
# needs: ori lw
# base: 0x4000
.eqv SIZE 4
.macro push(%r)
again: sw %r, -SIZE($sp)
    blt %r, 100000, again
.end_macro
.data 0x10
table: .word 1, -2, main
    .half 7 : 3
    .asciiz "a\n"
    .align 2
    .space 3
    .float 1.5e+3
.text
main: li $t0, 'a'
    la $t1, table+4($t0)
    push($ra)
    div $1, $2, $3
    ori $2, $0, 0x4008
    jr $2
.text 0x4100
    j main
.ktext 0x4180
    mfc0 $k0, $13
    eret
