package io.bcl4j.tasks;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.serialization.Hashes;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The classes and lambdas that have travelled. Each is described to a rank once, and is named by
 * the hash of that description afterwards. It includes a hash of the class file, so a rank with
 * other code notices.
 */
final class Definitions {
  /** A description, and what this rank makes of it once a task needs that. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Known(byte[] bytes, AtomicReference<@Nullable Shape> shape) {}

  private static final Codec<List<String>> PARTS = Codecs.listOf(Codecs.STRING);

  private static final ClassValue<Long> CODE =
      new ClassValue<>() {
        @Override
        protected Long computeValue(Class<?> type) {
          if (type.getClassLoader() == null || type.isArray()) {
            return 0L; // Ranks may have different builds of the JDK.
          }
          try (InputStream in =
              type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
            byte[] bytes = in == null ? new byte[0] : in.readAllBytes();
            return Hashes.hash(bytes, 0, bytes.length);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        }
      };

  final Map<Class<?>, Codec<?>> given;

  private final ClassLoader loader;
  private final Map<Class<?>, Shape> byClass = new ConcurrentHashMap<>();
  private final Map<Long, Known> byId = new ConcurrentHashMap<>();

  /**
   * Only grows. A rank that passes a stolen task on must describe what others have described to it.
   */
  private final List<byte[]> inOrder = new CopyOnWriteArrayList<>();

  Definitions(ClassLoader loader, Map<Class<?>, Codec<?>> given) {
    this.loader = loader;
    this.given = given;
  }

  /** Returns how a value travels, or throws {@link IllegalArgumentException} with the remedy. */
  Shape shapeOf(Object value) {
    Shape shape = byClass.get(value.getClass());
    if (shape == null) {
      shape = Shapes.of(value, this);
      byClass.put(value.getClass(), shape);
    }
    return shape;
  }

  /**
   * Describes a class, with the further names that a lambda in it has. Returns the description's
   * number.
   */
  long define(Class<?> type, List<String> lambda) {
    ByteWriter out = new ByteWriter();
    out.writeString(type.getName());
    out.writeLong(CODE.get(type));
    out.write(PARTS, lambda);
    return learn(out.toByteArray());
  }

  synchronized long learn(byte[] description) {
    long id = Hashes.hash(description, 0, description.length);
    if (byId.putIfAbsent(id, new Known(description, new AtomicReference<>())) == null) {
      inOrder.add(description);
    }
    return id;
  }

  List<byte[]> all() {
    return inOrder;
  }

  /**
   * Returns what another rank has described, or throws {@link IllegalStateException} if it has
   * other code.
   */
  Shape shapeOf(long id) {
    Known known = byId.get(id);
    if (known == null) {
      throw Captures.damaged("it names a class that has not been described");
    }
    Shape shape = known.shape().get();
    if (shape == null) {
      ByteReader in = new ByteReader(known.bytes());
      Class<?> type = load(in.readString());
      if (in.readLong() != CODE.get(type)) {
        throw otherCode("its class " + type.getName() + " differs from the sender's");
      }
      shape = Shapes.described(id, type, in.read(PARTS), given);
      known.shape().set(shape);
    }
    return shape;
  }

  Class<?> load(String name) {
    try {
      return Class.forName(name, false, loader);
    } catch (ClassNotFoundException e) {
      throw otherCode("it has no class " + name);
    }
  }

  private static IllegalStateException otherCode(String how) {
    return new IllegalStateException(
        "this rank runs different code: "
            + how
            + ". Give all ranks the same jars, or the same source file");
  }
}
