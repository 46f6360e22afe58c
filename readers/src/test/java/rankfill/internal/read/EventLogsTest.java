package rankfill.internal.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.InvalidInputException;

class EventLogsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "4,7\n4,8\n5,7\n",
        "who what\n4 7\n4 8\n5 7\n",
        "4,7,1600000000\n4,8,1600000001\n5,7,1600000002\n",
        "4,7,1600000000000\n4,8,1600000001000\n5,7,1600000002000\n",
        "4\t7\t2020-01-01 10:00\n4\t8\t2020-01-01 10:01\n5\t7\t2020-01-02 09:00\n",
        "2020-01-01T10:00Z,4,7,view\n2020-01-01T10:01Z,4,8,view\n2020-01-02T09:00Z,5,7,buy\n",
        "user,item,seen\n4,7,20200101\n4,8,20200101\n5,7,20200102\n",
        "timestamp,visitorid,event,itemid,order_id\n1,4,view,7,\n2,4,view,8,\n3,5,buy,7,0\n",
        "{\"user\":4,\"item\":7}\n{\"user\":4,\"item\":8}\n{\"user\":5,\"item\":7}\n",
        "%%MatrixMarket matrix coordinate pattern general\n9 9 3\n4 7\n4 8\n5 7\n",
        "4 7 8\n5 7\n6\n"
      })
  void aLogWithoutValuesNeedsImplicit(String text) throws IOException {
    Path file = write(text);
    assertThatThrownBy(() -> Texts.input(file, ""))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("--implicit");
    LocalInput input = Texts.input(file, "--implicit");
    assertThat(Texts.entries(input)).containsExactly("4|7|1.0", "4|8|1.0", "5|7|1.0");
    assertThat(input.summary().message()).contains("user 4, item 7.");
  }

  @Test
  void returnsAndRowsWithoutAnIdAreLeftOutAndCounted() throws IOException {
    Path file =
        write(
            """
            Order,Article,Quantity,Date,Buyer
            1,A1,6,2011-01-04 08:26:00,310.0
            1,22,2,2011-01-04 08:26:00,310.0
            2,A1,3,2011-01-04 09:00:00,
            3,A1,1,2011-01-04 09:10:00,NA
            C4,22,-2,2011-01-05 10:00:00,310.0
            5,22,0,2011-01-05 11:00:00,95.0
            6,A1,,2011-01-05 12:00:00,95.0
            """);
    String flags = "--implicit --user-col Buyer --item-col Article";
    LocalInput input = Texts.input(file, flags);
    assertThat(Texts.entries(input)).containsExactly("310|A1|6.0", "310|22|2.0", "95|A1|1.0");
    assertThat(input.summary().warnings())
        .satisfiesExactly(
            first -> assertThat(first).contains("2 rows", "no user"),
            second -> assertThat(second).contains("2 rows", "at or below 0", "--rating-col none"));
    assertThat(Texts.entries(Texts.input(file, flags + " --rating-col none")))
        .hasSize(5)
        .contains("95|22|1.0");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"4,7,1\n4,8,0\n5,7,1\n", "user,item,liked\n4,7,True\n4,8,False\n5,7,True\n"})
  void aZeroIsNoEvent(String text) throws IOException {
    assertThat(Texts.entries(Texts.input(write(text), "--implicit")))
        .containsExactly("4|7|1.0", "5|7|1.0");
  }

  private Path write(String text) throws IOException {
    return Files.writeString(folder.resolve("log.txt"), text);
  }
}
