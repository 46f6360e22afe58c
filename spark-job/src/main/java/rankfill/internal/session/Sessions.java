package rankfill.internal.session;

import java.io.IOException;
import rankfill.internal.connect.SessionStorage;
import rankfill.internal.storage.Storage;
import rankfill.launcher.SparkSessions;
import rankfill.launcher.SparkSettings;

/** Gives the command line a classic session or a Spark Connect session, whichever is in use. */
public final class Sessions implements SparkSessions {
  @Override
  public Storage storage(SparkSettings settings) {
    return ConnectSessions.inUse(settings)
        ? SessionStorage.WITHOUT_SESSION
        : ClassicSessions.storage(settings);
  }

  @Override
  public void run(Job job, SparkSettings settings) throws IOException {
    if (ConnectSessions.inUse(settings)) {
      ConnectSessions.run(job, settings);
    } else {
      ClassicSessions.run(job, settings);
    }
  }
}
