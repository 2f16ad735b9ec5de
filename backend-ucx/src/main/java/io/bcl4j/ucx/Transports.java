package io.bcl4j.ucx;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What UCX may use on this rank. It has no query for that, so this reads what it prints about a
 * context and a worker, whose form is the same in 1.13.1 and 1.22.0.
 *
 * @param resources each as {@code transport/device}
 * @param cpuAtomics whether other ranks' atomics on this rank's memory are atomic with the CPU's
 */
record Transports(List<String> resources, boolean cpuAtomics) {
  private static final Pattern RESOURCE = Pattern.compile("(?m)^#\\s+resource .* (\\S+/\\S+)$");
  private static final Pattern ATOMICS = Pattern.compile("(?m)^#\\s+atomics:(.*)$");
  private static final Pattern PROCESSOR = Pattern.compile(":(self|sysv|posix|xpmem)/");

  /**
   * A worker offers atomics either on the transports that agree with the CPU or on one card alone,
   * and a peer uses only what is offered ({@code ucp_worker_init_atomic_tls}). With none on offer,
   * the target's CPU does them. What cannot be read counts as a card, which is always safe.
   */
  static Transports parse(String context, String worker) {
    Matcher atomics = ATOMICS.matcher(worker);
    return new Transports(
        resources(context),
        atomics.find()
            && (atomics.group(1).isBlank() || PROCESSOR.matcher(atomics.group(1)).find()));
  }

  static List<String> resources(String context) {
    return RESOURCE.matcher(context).results().map(found -> found.group(1)).toList();
  }

  boolean hasRdma() {
    return has("rc_") || has("dc_") || has("ugni_");
  }

  boolean hasSharedMemory() {
    return has("sysv/") || has("posix/") || has("xpmem/");
  }

  /** A card pins all pages of a segment, and the transport {@code posix} writes to them all. */
  boolean fillsSegment() {
    return hasRdma() || has("ud_") || has("srd/") || (has("posix/") && !has("sysv/"));
  }

  private boolean has(String prefix) {
    return resources.stream().anyMatch(resource -> resource.startsWith(prefix));
  }
}
