/** What Flight Recorder shows of a job. Beginning an event returns what ends it. */
package io.bcl4j.core.events;
