package io.bcl4j.examples.cli;

import java.util.List;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** What the command lines share. Uses picocli's builders, which start quicker than annotations. */
public final class Options {
  private Options() {}

  /** Starts an option that takes a value, as text. */
  public static OptionSpec.Builder valued(String label, String... names) {
    return OptionSpec.builder(names).paramLabel(label).type(String.class);
  }

  /** Returns {@code INPUT...}, for sequences. */
  public static PositionalParamSpec sequenceInputs() {
    return inputs("INPUT", "FASTA or FASTQ, plain or compressed.");
  }

  /** Returns the names of files, for {@link InputNames}. */
  public static PositionalParamSpec inputs(String label, String description) {
    return PositionalParamSpec.builder()
        .paramLabel(label)
        .arity("0..*")
        .type(List.class)
        .auxiliaryTypes(String.class)
        .description(description + " - is standard input.")
        .build();
  }

  /** Returns {@code --rna}. */
  public static OptionSpec rna() {
    return OptionSpec.builder("--rna").description("Read U as T.").build();
  }

  /** Returns {@code --min-count M}. */
  public static OptionSpec minCount() {
    return valued("M", "--min-count")
        .defaultValue("1")
        .description("Leave out k-mers that occur fewer than M times.")
        .build();
  }

  /** Returns {@code -o FILE}, for an {@link io.bcl4j.io.Output}. */
  public static OptionSpec output() {
    return valued("FILE", "-o", "--output")
        .description("Write to FILE, which appears when it is whole. NAME.gz is compressed.")
        .build();
  }
}
