package io.bcl4j.mpi;

import io.bcl4j.testkit.BackendContract;
import io.bcl4j.testkit.RunOn;

@NeedsMpi
@RunOn({
  "mpi jvms BCL_MPIEXEC=mpiexec.openmpi JDK_JAVA_OPTIONS=-XX:TieredStopAtLevel=1",
  "mpi jvms BCL_MPIEXEC=mpiexec.openmpi JDK_JAVA_OPTIONS=-XX:TieredStopAtLevel=1 OMPI_MCA_btl=tcp,self OMPI_MCA_btl_tcp_if_include=lo",
  "mpi jvms BCL_MPIEXEC=mpiexec.hydra JDK_JAVA_OPTIONS=-XX:TieredStopAtLevel=1",
  "mpi jvms BCL_MPIEXEC=mpiexec.hydra JDK_JAVA_OPTIONS=-XX:TieredStopAtLevel=1 MPIR_CVAR_NOLOCAL=1 UCX_TLS=tcp,self UCX_NET_DEVICES=lo"
})
class MpiContractTest extends BackendContract {}
