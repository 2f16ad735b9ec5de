package io.bcl4j.bench.report;

import com.google.gson.GsonBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;

/** The files of a report. */
public final class Results {
  private Results() {}

  /** Writes {@code results.md}, {@code results.json} with every sample, and the charts. */
  public static void write(Report report, Path folder) throws IOException {
    String sections = report.sections().stream().map(Tables::of).collect(Collectors.joining());
    Files.writeString(folder.resolve("results.md"), Tables.heading(report) + sections);
    String json =
        new GsonBuilder().setPrettyPrinting().disableHtmlEscaping().create().toJson(report);
    Files.writeString(folder.resolve("results.json"), json + "\n");
    try {
      Charts.draw(report, folder);
    } catch (LinkageError | InternalError noFonts) {
      throw new IOException(
          "cannot draw the charts ("
              + noFonts
              + "). Install the packages fontconfig and fonts-dejavu-core.",
          noFonts);
    }
  }
}
