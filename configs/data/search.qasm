// A whole Grover search for 10, in one iteration. Try: grover run --circuit search.qasm --marked 10
OPENQASM 2.0;
include "qelib1.inc";
qreg q[2];
creg c[2];
h q;
x q[0]; cz q[0], q[1]; x q[0];  // the oracle
h q; z q; cz q[0], q[1]; h q;   // the diffusion
measure q -> c;
