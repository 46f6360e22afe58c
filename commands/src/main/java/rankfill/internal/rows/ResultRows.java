package rankfill.internal.rows;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import rankfill.core.internal.Iterators;

/** Rows that come in consecutive parts, which threads or tasks can make independently. */
public record ResultRows(List<Field> fields, int parts, ResultRows.PartMaker part)
    implements Serializable {
  /** Makes the rows of one part. */
  public interface PartMaker extends Serializable {
    Iterator<Object[]> make(int index);
  }

  /** The rows of all parts, made as they are asked for. */
  public Iterator<Object[]> all() {
    return Iterators.flatMap(Iterators.range(0, parts, index -> index), part::make);
  }
}
