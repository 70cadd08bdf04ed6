// A phase oracle for 110, with one work qubit:  grover run --oracle configs/data/oracle.qasm
OPENQASM 2.0;
include "qelib1.inc";
qreg data[3];
qreg work[1];
x data[0];
ccx data[0], data[1], work[0];
cz work[0], data[2];
ccx data[0], data[1], work[0];
x data[0];
