package rankfill.internal.spark.rdd;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.KryoSerializable;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/**
 * Carries a value by Java serialization, whichever serializer Spark is set to. Spark's Kryo cannot
 * write records or lambdas, and would skip the compact forms that blocks and factors give
 * themselves. All that Rankfill broadcasts, shuffles, caches or collects is in an envelope.
 */
public final class Envelope<T> implements Serializable, KryoSerializable {
  private static final long serialVersionUID = 1L;

  private T contents;

  public Envelope(T contents) {
    this.contents = contents;
  }

  public T open() {
    return contents;
  }

  /** Marks an RDD to be kept once it is computed, in memory or else on disk. */
  public static <T> JavaRDD<Envelope<T>> cache(JavaRDD<T> rdd, String name) {
    return rdd.map(Envelope::new)
        .setName("Rankfill " + name)
        .persist(StorageLevel.MEMORY_AND_DISK());
  }

  /** Collects an RDD in one job, with an envelope for each partition. */
  public static <T> List<T> collect(JavaRDD<T> rdd) {
    return rdd.glom().map(all -> new Envelope<>(new ArrayList<>(all))).collect().stream()
        .flatMap(partition -> partition.open().stream())
        .toList();
  }

  @Override
  public void write(Kryo kryo, Output output) {
    try {
      ObjectOutputStream objects = new ObjectOutputStream(output);
      objects.writeObject(contents);
      objects.flush();
    } catch (IOException e) {
      throw new KryoException(e);
    }
  }

  @Override
  @SuppressWarnings("unchecked") // It reads what write wrote.
  public void read(Kryo kryo, Input input) {
    try {
      contents = (T) new ObjectInputStream(input).readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new KryoException(e);
    }
  }
}
