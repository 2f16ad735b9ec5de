package io.bcl4j.ucx;

import io.bcl4j.testkit.BackendContract;
import io.bcl4j.testkit.RunOn;
import org.junit.jupiter.api.Tag;

/** The nearest to a card: UCX's own operations, none of which completes at once on another rank. */
@NeedsUcx
@Tag("long")
@RunOn(
    "ucx jvms UCX_TLS=tcp,self UCX_NET_DEVICES=lo BCL_UCX_PLAIN=1 JDK_JAVA_OPTIONS=-XX:TieredStopAtLevel=1")
class UcxPlainContractTest extends BackendContract {}
