package rankfill.internal.parquet;

/** The numbers that parquet.thrift gives to the fields of its structs, and to its enums. */
final class ParquetSpec {
  /** "PAR1" as a little-endian int, at both ends of a file. */
  static final int MAGIC = 0x31524150;

  private ParquetSpec() {}

  interface FileMetaData {
    int VERSION = 1;
    int SCHEMA = 2;
    int ROWS = 3;
    int ROW_GROUPS = 4;
    int KEY_VALUES = 5;
    int CREATED_BY = 6;
  }

  interface KeyValue {
    int KEY = 1;
    int VALUE = 2;
  }

  /** The fields of the union LogicalType, and one of its member TimestampType. */
  interface Annotation {
    int TIMESTAMP = 8;
    int UUID = 14;
    int FLOAT16 = 15;
    int TIMESTAMP_UNIT = 2;
  }

  interface SchemaElement {
    int TYPE = 1;
    int LENGTH = 2;
    int REPETITION = 3;
    int NAME = 4;
    int CHILDREN = 5;
    int CONVERTED_TYPE = 6;
    int SCALE = 7;
    int LOGICAL_TYPE = 10;
  }

  interface Repetition {
    int REQUIRED = 0;
    int OPTIONAL = 1;
    int REPEATED = 2;
  }

  interface ConvertedType {
    int UTF8 = 0;
    int LIST = 3;
    int ENUM = 4;
    int DECIMAL = 5;
    int DATE = 6;
    int TIMESTAMP_MILLIS = 9;
    int TIMESTAMP_MICROS = 10;
    int UINT_8 = 11;
    int UINT_32 = 13;
    int UINT_64 = 14;
    int INT_64 = 18;
  }

  interface RowGroup {
    int COLUMNS = 1;
    int BYTES = 2;
    int ROWS = 3;
  }

  interface ColumnChunk {
    int FILE_OFFSET = 2;
    int META_DATA = 3;
  }

  interface ColumnMetaData {
    int TYPE = 1;
    int ENCODINGS = 2;
    int PATH = 3;
    int CODEC = 4;
    int VALUES = 5;
    int UNCOMPRESSED_SIZE = 6;
    int COMPRESSED_SIZE = 7;
    int DATA_PAGE_OFFSET = 9;
    int DICTIONARY_PAGE_OFFSET = 11;
  }

  interface PageHeader {
    int TYPE = 1;
    int UNCOMPRESSED_SIZE = 2;
    int COMPRESSED_SIZE = 3;
    int CRC = 4;
    int DATA = 5;
    int DICTIONARY = 7;
    int DATA_V2 = 8;
  }

  interface PageType {
    int DATA = 0;
  }

  /** The count of values has the same number in the headers of all pages. */
  interface DataPageHeader {
    int VALUES = 1;
    int ENCODING = 2;
    int DEFINITION_ENCODING = 3;
    int REPETITION_ENCODING = 4;
  }

  interface DataPageHeaderV2 {
    int ENCODING = 4;
    int DEFINITION_BYTES = 5;
    int REPETITION_BYTES = 6;
    int IS_COMPRESSED = 7;
  }

  interface Encoding {
    int PLAIN = 0;
    int PLAIN_DICTIONARY = 2;
    int RLE = 3;
    int DELTA_BINARY_PACKED = 5;
    int DELTA_LENGTH_BYTE_ARRAY = 6;
    int DELTA_BYTE_ARRAY = 7;
    int RLE_DICTIONARY = 8;
    int BYTE_STREAM_SPLIT = 9;
  }

  interface Codec {
    int UNCOMPRESSED = 0;
    int SNAPPY = 1;
    int GZIP = 2;
    int LZO = 3;
    int BROTLI = 4;
    int LZ4 = 5;
    int ZSTD = 6;
    int LZ4_RAW = 7;
  }
}
