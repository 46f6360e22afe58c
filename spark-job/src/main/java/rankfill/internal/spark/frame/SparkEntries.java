package rankfill.internal.spark.frame;

import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.model.IdType;
import rankfill.internal.ids.Chunk;
import rankfill.internal.spark.rdd.Scratch;

/**
 * Entries in an RDD that may be read more than once.
 *
 * @param types the type in which each side's ids are given back
 * @param release called once a fit has its blocks, and reads the chunks no more
 */
public record SparkEntries(JavaRDD<Chunk> chunks, BySide<IdType> types, Runnable release) {
  /**
   * A DataFrame's rows, which are read once, and cached until they are released or the scratch is
   * closed.
   */
  public static SparkEntries of(Dataset<?> data, EntryColumns columns, Scratch scratch) {
    EntryColumns.context(data);
    columns.check(data.schema());
    Scratch own = new Scratch();
    scratch.onClose(own::close);
    return new SparkEntries(
        own.cache(Chunker.chunks(data, columns), "input"),
        new BySide<>(columns.user(), columns.item())
            .map(name -> SqlTypes.idType(EntryColumns.field(data.schema(), name))),
        own::close);
  }
}
