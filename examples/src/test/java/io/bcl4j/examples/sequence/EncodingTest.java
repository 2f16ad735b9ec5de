package io.bcl4j.examples.sequence;

import static io.bcl4j.examples.sequence.Sample.gzip;
import static io.bcl4j.examples.sequence.Sample.join;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.io.encoding.BlockStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EncodingTest {
  private static final List<String> CHARSETS =
      List.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE");
  private static final byte[] FASTA = ">a\nACGTTGCA\n".getBytes(UTF_8);
  private static final int PLAIN_HEADER_BYTES = 10;

  @Test
  void everyEncodingGivesTheSameSequencesThroughASlowPipe() throws IOException {
    for (int seed = 0; seed < 500; seed++) {
      Random random = new Random(seed);
      Sample sample = Sample.random(random, 8, 300);
      byte[] stored = sample.text().getBytes(Charset.forName(Sample.pick(random, CHARSETS)));
      for (int layers = random.nextInt(3); layers > 0; layers--) {
        int cut = random.nextInt(stored.length + 1);
        stored =
            join(
                gzip(Arrays.copyOf(stored, cut)),
                gzip(new byte[0]),
                gzip(Arrays.copyOfRange(stored, cut, stored.length)));
      }
      assertThat(Collector.read(trickle(stored, random)))
          .as("seed %d", seed)
          .isEqualTo(sample.sequences());
    }
  }

  @Test
  void gzipThatIsCutInsideAnyMemberIsRefused() throws IOException {
    byte[] member = gzip(FASTA);
    for (int length = 1; length < member.length; length++) {
      assertRefused(
          join(member, Arrays.copyOf(member, length)),
          "byte " + (member.length + length) + ": the file ends inside the gzip data");
    }
  }

  @Test
  void gzipWithAFlippedBitIsRightOrRefusedAsGzip() throws IOException {
    String sequence = Sample.letters(new Random(1), "ACGT", 700);
    byte[] member = gzip((">a\n" + sequence + "\n").getBytes(UTF_8));
    for (int bit = 0; bit < member.length * 8; bit++) {
      byte[] flipped = member.clone();
      flipped[bit / 8] ^= (byte) (1 << (bit % 8));
      try {
        assertThat(Collector.read(join(member, flipped))).containsExactly(sequence, sequence);
      } catch (IOException e) {
        assertThat(e).hasMessageMatching("byte \\d+: .*gzip.*");
      }
    }
  }

  @Test
  void bytesAfterTheLastMemberAreRefused() throws IOException {
    byte[] member = gzip(FASTA);
    String message = "byte " + member.length + ": the gzip data is followed by something else";
    assertRefused(join(member, FASTA), message);
    assertRefused(join(member, new byte[512]), message);
  }

  @Test
  void optionalHeaderFieldsAreSkipped() throws IOException {
    byte[] member = withHeader("1f8b081e000000000003" + "0400585900" + "00610062630012ab", FASTA);
    assertThat(Collector.read(member)).containsExactly("ACGTTGCA");
  }

  @Test
  void bgzipNeedsItsEndMark() throws IOException {
    String header = "1f8b08040000000000ff" + "0600424302001b00";
    byte[] block = withHeader(header, FASTA);
    byte[] end = withHeader(header, new byte[0]);
    assertThat(Collector.read(join(block, end, block, end))).hasSize(2);
    assertRefused(join(block, block), "the end mark of bgzip is missing");
  }

  @Test
  void halfAWideCharacterIsRefused() {
    assertRefused(Arrays.copyOf(">a\nACGT".getBytes(UTF_16LE), 13), "inside a UTF-16 character");
  }

  @Test
  void aWideCharacterIsNeverTakenForABase() {
    assertRefused(">a\nAC\u0141T".getBytes(UTF_16LE), "line 2");
  }

  @ParameterizedTest
  @CsvSource({"04224d18, lz4 -dc", "504b0304, unzip -p"})
  void otherFormatsAreNamed(String magic, String remedy) throws IOException {
    assertRefused(HexFormat.of().parseHex(magic), remedy);
    assertRefused(gzip(HexFormat.of().parseHex(magic)), remedy);
  }

  @Test
  void aTarArchiveIsNamed() throws IOException {
    assertRefused(gzip(("a" + "\0".repeat(256) + "ustar  \0").getBytes(ISO_8859_1)), "tar archive");
  }

  private static void assertRefused(byte[] stored, String message) {
    assertThatThrownBy(() -> Collector.read(stored))
        .isInstanceOf(IOException.class)
        .hasMessageContaining(message);
  }

  private static byte[] withHeader(String hex, byte[] text) throws IOException {
    byte[] member = gzip(text);
    return join(
        HexFormat.of().parseHex(hex),
        Arrays.copyOfRange(member, PLAIN_HEADER_BYTES, member.length));
  }

  private static InputStream trickle(byte[] bytes, Random random) {
    InputStream source = new ByteArrayInputStream(bytes);
    return new BlockStream(source) {
      @Override
      protected int readSome(byte[] into, int from, int length) throws IOException {
        return source.read(into, from, Math.min(length, 1 + random.nextInt(20)));
      }
    };
  }
}
