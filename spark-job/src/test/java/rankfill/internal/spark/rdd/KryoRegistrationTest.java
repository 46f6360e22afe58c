package rankfill.internal.spark.rdd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.apache.spark.SparkConf;
import org.junit.jupiter.api.Test;
import rankfill.core.InvalidInputException;

class KryoRegistrationTest {
  @Test
  void aSessionThatLacksTheEnvelopeIsToldWhatToRegister() {
    SparkConf conf =
        new SparkConf(false)
            .set("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
            .set("spark.kryo.classesToRegister", "java.util.BitSet");
    KryoRegistration.check(conf);
    conf.set("spark.kryo.registrationRequired", "true");
    assertThatThrownBy(() -> KryoRegistration.check(conf))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(Envelope.class.getName(), "spark.kryo.classesToRegister");
    KryoRegistration.addTo(conf);
    KryoRegistration.check(conf);
    assertThat(conf.get("spark.kryo.classesToRegister")).startsWith("java.util.BitSet,");
  }
}
