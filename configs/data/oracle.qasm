// A phase oracle for 110, with one work qubit:  grover run --oracle configs/data/oracle.qasm
OPENQASM 2.0;
include "qelib1.inc";
qreg x[3];
qreg work[1];
x x[0];
ccx x[0], x[1], work[0];
cz work[0], x[2];
ccx x[0], x[1], work[0];
x x[0];
