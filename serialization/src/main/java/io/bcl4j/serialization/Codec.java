package io.bcl4j.serialization;

/** Turns values of one type into bytes and back. */
public interface Codec<T> {}
