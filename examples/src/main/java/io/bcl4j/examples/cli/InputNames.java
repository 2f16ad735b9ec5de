package io.bcl4j.examples.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bcl4j.core.Team;
import io.bcl4j.io.InputFiles;
import io.bcl4j.io.Lines;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/**
 * The inputs of a command.
 *
 * @param names those on the command line, and then those in the list
 * @param all the same, and the list itself
 */
public record InputNames(List<String> names, List<String> all) {
  private static final String OPTION = "--input-list";

  /** Returns {@code --input-list FILE}. */
  public static OptionSpec option() {
    return Options.valued("FILE", OPTION)
        .description("Also read the files that FILE names, one on each line.")
        .build();
  }

  /** Collective. Reads the list, if there is one. */
  public static InputNames of(Team team, ParseResult arguments) throws IOException {
    List<String> names = new ArrayList<>(arguments.matchedPositionalValue(0, List.<String>of()));
    if (!arguments.hasMatchedOption(OPTION)) {
      if (names.isEmpty()) {
        String label = arguments.commandSpec().positionalParameters().getFirst().paramLabel();
        throw new ParameterException(
            arguments.commandSpec().commandLine(), "Missing required parameter: '" + label + "'");
      }
      return new InputNames(names, names);
    }
    String list = arguments.matchedOptionValue(OPTION, "");
    names.addAll(read(team, list));
    if (names.isEmpty()) {
      throw new IOException(list + ": it names no input");
    }
    return new InputNames(names, Stream.concat(names.stream(), Stream.of(list)).toList());
  }

  private record Listed(long line, String name) {}

  private static List<String> read(Team team, String list) throws IOException {
    List<Listed> own = new ArrayList<>();
    InputFiles file = InputFiles.open(team, List.of(list), Lines.FORMAT, "");
    file.read(
        "",
        Lines.parser(
            (_, line, text, from, to) ->
                own.add(new Listed(line, new String(text, from, to - from, UTF_8)))));
    file.verify();
    return team.allGather(Codecs.listOf(Codecs.of(Listed.class)), own).stream()
        .flatMap(List::stream)
        .sorted(Comparator.comparingLong(Listed::line))
        .map(Listed::name)
        .filter(name -> !name.isBlank())
        .toList();
  }
}
