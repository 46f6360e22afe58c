package rankfill.internal.spark.rdd;

import com.esotericsoftware.kryo.KryoException;
import java.util.List;
import org.apache.spark.SparkConf;
import org.apache.spark.serializer.KryoSerializer;
import rankfill.core.InvalidInputException;
import scala.reflect.ClassTag$;

/** Serves the sites whose Kryo serializer writes only the classes that were registered with it. */
public final class KryoRegistration {
  private static final String REQUIRED = "spark.kryo.registrationRequired";
  private static final String CLASSES = "spark.kryo.classesToRegister";

  /** Everything travels in an envelope, and a task returns its envelopes in an array. */
  private static final List<String> NEEDED =
      List.of(Envelope.class.getName(), Object[].class.getName());

  private KryoRegistration() {}

  /** Adds Rankfill's classes to the settings of a session that has yet to start. */
  public static void addTo(SparkConf conf) {
    if (isRequired(conf)) {
      String others = conf.get(CLASSES, "");
      conf.set(CLASSES, (others.isBlank() ? "" : others + ",") + String.join(",", NEEDED));
    }
  }

  /** Refuses a running session that lacks them, because its serializer can no longer be changed. */
  public static void check(SparkConf conf) {
    if (!isRequired(conf)) {
      return;
    }
    try {
      Object[] sample = {new Envelope<>(0)};
      new KryoSerializer(conf).newInstance().serialize(sample, ClassTag$.MODULE$.Any());
    } catch (IllegalArgumentException | KryoException e) {
      throw new InvalidInputException(
          "This session has %s=true. Add %s to %s, and start it again."
              .formatted(REQUIRED, String.join(",", NEEDED), CLASSES),
          e);
    }
  }

  private static boolean isRequired(SparkConf conf) {
    return conf.get("spark.serializer", "").endsWith("KryoSerializer")
        && conf.getBoolean(REQUIRED, false);
  }
}
