package io.bcl4j.ucx;

import io.bcl4j.testkit.BackendContract;
import io.bcl4j.testkit.RunOn;

/** The last set-up is the nearest to a card: no operation on another rank completes at once. */
@NeedsUcx
@RunOn({
  "ucx jvms",
  "ucx jvms UCX_TLS=tcp,self UCX_NET_DEVICES=lo",
  "ucx jvms UCX_TLS=tcp,self UCX_NET_DEVICES=lo BCL_UCX_PLAIN=1"
})
class UcxContractTest extends BackendContract {}
