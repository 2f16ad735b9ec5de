package io.bcl4j.testkit;

@RunOn({"shm", "shm jvms"})
class ShmContractTest extends BackendContract {}
