package rankfill.internal.summary;

/** A summary as format 1 wrote it, with every key that it had. */
public final class Summaries {
  static final String RELEASED =
      """
      {"solver":"adaptive","engine":"driver","rank":2,"lambda":0.25,"iterations":1,
       "stopReason":"converged","users":40,"items":30,"entries":5000000000,
       "seconds":{"fit":1.5,"read":2.5},"kernels":"vector","duplicates":0,"noise":0.1,
       "values":{"mean":3.5,"deviation":1.1,"min":1.0,"max":5.0},"clip":{"min":1.0,"max":null},
       "stationarity":{"consistent":true,"smallestColumnNorm":4.5,"columnThreshold":1.7E-12,
                       "rowGradientNorm":1.6,"columnGradientNorm":"NaN"},
       "settings":{"solver":"adaptive","loss":"squared","seed":0,"tol":0.001,"warmStart":false},
       "warnings":["one"],"singularValues":[34.9,20.6],"gains":[303.1,128.2],"droppedGains":[],
       "lambdaPath":[{"lambda":0.25,"rank":2,"loss":3.3,"zeta":0.0,"iterations":1}],
       "history":[{"iteration":1,"rank":30,"objective":0.15,"lambda":0.41,"trainingRmse":0.83}],
       "input":{"path":"a.csv","detected":"triples"},
       "test":{"entries":9,"unseen":1,"rmse":0.9,"mae":0.7,"nmae":null},
       "baselines":{"mean":{"entries":9,"unseen":9,"rmse":1.1,"mae":0.9,"nmae":0.2}}}
      """;

  private Summaries() {}

  public static Summary released() {
    return Summary.stored(RELEASED, "the sample");
  }
}
