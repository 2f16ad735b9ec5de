package io.bcl4j.testkit;

@RunOn("hostile")
class HostileContractTest extends BackendContract {}
