OPENQASM 2.0;
include "qelib1.inc";
// f(a) = (a0, a1 XOR a2), which hides 110
qreg a[3];
qreg f[2];
cx a[0], f[0];
cx a[1], f[1];
cx a[2], f[1];
