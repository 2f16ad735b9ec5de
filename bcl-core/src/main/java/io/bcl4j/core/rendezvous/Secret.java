package io.bcl4j.core.rendezvous;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.HexFormat;

/**
 * A job's secret, and the handshake in which both ends prove that they know it without sending it.
 *
 * <pre>
 *   rank: GREETING, rank's nonce
 *   hub:  hub's nonce
 *   rank: HMAC(secret, "rank", both nonces)
 *   hub:  HMAC(secret, "hub", both nonces), or it hangs up
 * </pre>
 *
 * <p>The rank proves first, so a stranger gets random bytes and nothing to guess the secret from.
 */
final class Secret {
  static final long GREETING = 0x6263_6c34_6a2d_7276L; // "bcl4j-rv"
  static final int NONCE_BYTES = 16;
  static final int PROOF_BYTES = 32;

  private static final int SHA256_BLOCK_BYTES = 64;
  private static final SecureRandom RANDOM = new SecureRandom();

  private final String text;

  Secret(String text) {
    this.text = text;
  }

  static Secret random() {
    return new Secret(HexFormat.of().formatHex(nonce()));
  }

  static byte[] nonce() {
    byte[] nonce = new byte[NONCE_BYTES];
    RANDOM.nextBytes(nonce);
    return nonce;
  }

  /** Returns the secret itself, for a rank's environment or a private file. */
  String reveal() {
    return text;
  }

  byte[] rankProof(byte[] rankNonce, byte[] hubNonce) {
    return hmac("rank".getBytes(UTF_8), rankNonce, hubNonce);
  }

  byte[] hubProof(byte[] rankNonce, byte[] hubNonce) {
    return hmac("hub".getBytes(UTF_8), rankNonce, hubNonce);
  }

  /** HMAC-SHA256, spelt out because loading {@code javax.crypto} takes as long as a JVM's start. */
  private byte[] hmac(byte[]... message) {
    MessageDigest sha = sha256();
    byte[] key = text.getBytes(UTF_8);
    if (key.length > SHA256_BLOCK_BYTES) {
      key = sha.digest(key);
    }
    sha.update(padded(key, 0x36));
    for (byte[] part : message) {
      sha.update(part);
    }
    byte[] inner = sha.digest();
    sha.update(padded(key, 0x5c));
    return sha.digest(inner);
  }

  private static byte[] padded(byte[] key, int pad) {
    byte[] block = Arrays.copyOf(key, SHA256_BLOCK_BYTES);
    for (int i = 0; i < block.length; i++) {
      block[i] = (byte) (block[i] ^ pad);
    }
    return block;
  }

  static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-256", e);
    }
  }
}
