package io.bcl4j.testkit;

@RunOn("hostile-card")
class HostileCardContractTest extends BackendContract {}
