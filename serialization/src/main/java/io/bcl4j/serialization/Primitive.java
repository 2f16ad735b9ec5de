package io.bcl4j.serialization;

/**
 * The primitive types. Their codecs switch on this enum instead of having a class each: a job then
 * loads few classes, and a call site that sees several of them can still be inlined.
 */
enum Primitive {
  BOOLEAN(boolean.class, 1),
  BYTE(byte.class, Byte.BYTES),
  SHORT(short.class, Short.BYTES),
  CHAR(char.class, Character.BYTES),
  INT(int.class, Integer.BYTES),
  LONG(long.class, Long.BYTES),
  FLOAT(float.class, Float.BYTES),
  DOUBLE(double.class, Double.BYTES);

  final Class<?> type;
  final int size;

  Primitive(Class<?> type, int size) {
    this.type = type;
    this.size = size;
  }

  void write(Object boxed, ByteWriter out) {
    switch (this) {
      case BOOLEAN -> out.writeBoolean((Boolean) boxed);
      case BYTE -> out.writeByte((Byte) boxed);
      case SHORT -> out.writeShort((Short) boxed);
      case CHAR -> out.writeChar((Character) boxed);
      case INT -> out.writeInt((Integer) boxed);
      case LONG -> out.writeLong((Long) boxed);
      case FLOAT -> out.writeFloat((Float) boxed);
      case DOUBLE -> out.writeDouble((Double) boxed);
    }
  }

  Object read(ByteReader in) {
    return switch (this) {
      case BOOLEAN -> in.readBoolean();
      case BYTE -> in.readByte();
      case SHORT -> in.readShort();
      case CHAR -> in.readChar();
      case INT -> in.readInt();
      case LONG -> in.readLong();
      case FLOAT -> in.readFloat();
      case DOUBLE -> in.readDouble();
    };
  }
}
