package rankfill.benchmarks;

import picocli.CommandLine;
import picocli.CommandLine.Command;
import rankfill.benchmarks.cold.ImplicitPeer;
import rankfill.benchmarks.cold.Libmf;
import rankfill.benchmarks.cold.OnExecutors;
import rankfill.benchmarks.cold.OneList;
import rankfill.benchmarks.cold.Serve;
import rankfill.benchmarks.cold.Start;
import rankfill.benchmarks.nightly.Nights;
import rankfill.benchmarks.paper.PaperCommand;
import rankfill.benchmarks.paper.Recovery;
import rankfill.benchmarks.speed.Accuracy;
import rankfill.benchmarks.speed.AlsGrid;
import rankfill.benchmarks.speed.Cores;
import rankfill.benchmarks.speed.DriverBytes;
import rankfill.benchmarks.speed.KernelRace;
import rankfill.benchmarks.speed.KernelShares;
import rankfill.benchmarks.speed.LateExecutor;
import rankfill.benchmarks.speed.ListSpeed;
import rankfill.benchmarks.speed.LongSide;
import rankfill.benchmarks.speed.Race;
import rankfill.benchmarks.speed.ReadSpeed;
import rankfill.benchmarks.speed.Scaling;
import rankfill.benchmarks.speed.Skew;
import rankfill.benchmarks.speed.TopTen;
import rankfill.benchmarks.speed.Traffic;
import rankfill.benchmarks.timed.FutureLists;
import rankfill.benchmarks.timed.RankingCost;
import rankfill.benchmarks.timed.UpdateAgainstRefit;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;

/** The commands of {@code benchmarks/run}. Each prints Markdown tables. */
@Command(
    name = "benchmarks/run",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    subcommands = {
      Race.class,
      Start.class,
      Libmf.class,
      ImplicitPeer.class,
      OnExecutors.class,
      OneList.class,
      Serve.class,
      TopTen.class,
      ReadSpeed.class,
      Scaling.class,
      Cores.class,
      Skew.class,
      Traffic.class,
      LongSide.class,
      DriverBytes.class,
      LateExecutor.class,
      KernelRace.class,
      KernelShares.class,
      Accuracy.class,
      Recovery.class,
      ListSpeed.class,
      AlsGrid.class,
      Nights.class,
      FutureLists.class,
      RankingCost.class,
      UpdateAgainstRefit.class,
      PaperCommand.class
    })
public final class Benchmarks {
  private Benchmarks() {}

  public static void main(String[] args) {
    System.exit(
        new CommandLine(new Benchmarks())
            .registerConverter(DataSplit.class, DataSplit::new)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExecutionExceptionHandler(
                (failure, line, parsed) -> {
                  InvalidInputException refusal = Failures.refusalIn(failure);
                  if (refusal == null) {
                    throw failure;
                  }
                  line.getErr().println(refusal.getMessage());
                  return 2;
                })
            .execute(args));
  }
}
