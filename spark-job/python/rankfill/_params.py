"""The params of the Java stages. The JVM checks their values when a stage is used."""

from typing import Any, TypeVar

from pyspark.ml.param import Param, Params, TypeConverters

_S = TypeVar("_S", bound=Params)

_CONVERTERS: dict[type, Any] = {
    str: TypeConverters.toString,
    int: TypeConverters.toInt,
    float: TypeConverters.toFloat,
    bool: TypeConverters.toBoolean,
}


def _param(name: str, kind: type, doc: str) -> Any:
    return Param(Params._dummy(), name, doc, _CONVERTERS[kind])


class ModelParams(Params):
    """The params that the estimator and the model share."""

    userCol: Param[str] = _param("userCol", str, "the column of user ids: int, long or string")
    itemCol: Param[str] = _param("itemCol", str, "the column of item ids: int, long or string")
    ratingCol: Param[str] = _param("ratingCol", str, "the column of observed values")
    weightCol: Param[str] = _param(
        "weightCol", str, "the column of entry weights; unset, all weigh the same"
    )
    predictionCol: Param[str] = _param("predictionCol", str, "the column of predictions to add")
    stdDevCol: Param[str] = _param(
        "stdDevCol", str, "the column of standard deviations to add; unset, there is none"
    )
    coldStartStrategy: Param[str] = _param(
        "coldStartStrategy",
        str,
        "what an unseen id gets: mean (plus whichever offset is known), nan or drop",
    )
    checkIds: Param[bool] = _param(
        "checkIds",
        bool,
        "whether transform reads the first 1,000 rows at once, to warn if no id in them is known",
    )

    def __init__(self) -> None:
        super().__init__()
        self._setDefault(
            userCol="user",
            itemCol="item",
            ratingCol="rating",
            predictionCol="prediction",
            coldStartStrategy="mean",
            checkIds=True,
        )

    def getUserCol(self) -> str:
        return self.getOrDefault(self.userCol)

    def setUserCol(self: _S, value: str) -> _S:
        return self._set(userCol=value)

    def getItemCol(self) -> str:
        return self.getOrDefault(self.itemCol)

    def setItemCol(self: _S, value: str) -> _S:
        return self._set(itemCol=value)

    def getRatingCol(self) -> str:
        return self.getOrDefault(self.ratingCol)

    def setRatingCol(self: _S, value: str) -> _S:
        return self._set(ratingCol=value)

    def getWeightCol(self) -> str:
        return self.getOrDefault(self.weightCol)

    def setWeightCol(self: _S, value: str) -> _S:
        return self._set(weightCol=value)

    def getPredictionCol(self) -> str:
        return self.getOrDefault(self.predictionCol)

    def setPredictionCol(self: _S, value: str) -> _S:
        return self._set(predictionCol=value)

    def getStdDevCol(self) -> str:
        return self.getOrDefault(self.stdDevCol)

    def setStdDevCol(self: _S, value: str) -> _S:
        return self._set(stdDevCol=value)

    def getColdStartStrategy(self) -> str:
        return self.getOrDefault(self.coldStartStrategy)

    def setColdStartStrategy(self: _S, value: str) -> _S:
        return self._set(coldStartStrategy=value)

    def getCheckIds(self) -> bool:
        return self.getOrDefault(self.checkIds)

    def setCheckIds(self: _S, value: bool) -> _S:
        return self._set(checkIds=value)


class FitParams(ModelParams):
    """The params of a fit. The getter of one that is unset and has no default raises KeyError."""

    solver: Param[str] = _param("solver", str, "adaptive, or the paper's relaxed, direct or palm")
    engine: Param[str] = _param("engine", str, "where passes run: auto, spark or driver")
    loss: Param[str] = _param("loss", str, "squared, huber or quantile")
    duplicates: Param[str] = _param(
        "duplicates", str, "what a repeated pair becomes: mean, first, last, min, max or fail"
    )
    tuning: Param[str] = _param(
        "tuning", str, "the paper's preset: simulated or real; unset, it follows the values"
    )
    seed: Param[int] = _param("seed", int, "the seed of the random start")
    rank: Param[int] = _param("rank", int, "a fixed rank; unset, the fit finds it")
    maxRank: Param[int] = _param("maxRank", int, "the most columns the factors may have")
    maxIter: Param[int] = _param("maxIter", int, "the iteration limit; unset, the solver's own")
    numBlocks: Param[int] = _param(
        "numBlocks", int, "the blocks for each side; unset, chosen from the size"
    )
    rankPenalty: Param[float] = _param(
        "rankPenalty", float, "the price of a column, the paper's lambda; unset, the fit chooses it"
    )
    tol: Param[float] = _param("tol", float, "the change of the objective that counts as converged")
    center: Param[float] = _param("center", float, "a constant subtracted from the values first")
    quantile: Param[float] = _param(
        "quantile", float, "the quantile of the quantile loss; unset, the median"
    )
    lossWidth: Param[float] = _param(
        "lossWidth", float, "the residual at which a robust loss turns linear"
    )
    clipMin: Param[float] = _param(
        "clipMin", float, "the least prediction; with clipMax unset too, rating scales are clipped"
    )
    clipMax: Param[float] = _param("clipMax", float, "the greatest prediction")
    offsets: Param[bool] = _param(
        "offsets", bool, "whether the adaptive solver fits a mean and offsets; unset, it does"
    )
    lineSearch: Param[bool] = _param(
        "lineSearch", bool, "whether the paper's solvers use their line search"
    )
    dimensionReduction: Param[bool] = _param(
        "dimensionReduction", bool, "whether the paper's solvers remove zero columns"
    )
    consistency: Param[bool] = _param(
        "consistency", bool, "whether the paper's solvers apply sparsity consistency"
    )
    warmStart: Param[str] = _param("warmStart", str, "the path of a saved model to start from")
    checkpointDir: Param[str] = _param(
        "checkpointDir", str, "a folder for checkpoints, from which the same fit resumes"
    )

    def __init__(self) -> None:
        super().__init__()
        self._setDefault(
            solver="adaptive",
            engine="auto",
            loss="squared",
            duplicates="mean",
            seed=0,
            lineSearch=True,
            dimensionReduction=True,
            consistency=True,
        )

    def getSolver(self) -> str:
        return self.getOrDefault(self.solver)

    def setSolver(self: _S, value: str) -> _S:
        return self._set(solver=value)

    def getEngine(self) -> str:
        return self.getOrDefault(self.engine)

    def setEngine(self: _S, value: str) -> _S:
        return self._set(engine=value)

    def getLoss(self) -> str:
        return self.getOrDefault(self.loss)

    def setLoss(self: _S, value: str) -> _S:
        return self._set(loss=value)

    def getDuplicates(self) -> str:
        return self.getOrDefault(self.duplicates)

    def setDuplicates(self: _S, value: str) -> _S:
        return self._set(duplicates=value)

    def getTuning(self) -> str:
        return self.getOrDefault(self.tuning)

    def setTuning(self: _S, value: str) -> _S:
        return self._set(tuning=value)

    def getSeed(self) -> int:
        return self.getOrDefault(self.seed)

    def setSeed(self: _S, value: int) -> _S:
        return self._set(seed=value)

    def getRank(self) -> int:
        return self.getOrDefault(self.rank)

    def setRank(self: _S, value: int) -> _S:
        return self._set(rank=value)

    def getMaxRank(self) -> int:
        return self.getOrDefault(self.maxRank)

    def setMaxRank(self: _S, value: int) -> _S:
        return self._set(maxRank=value)

    def getMaxIter(self) -> int:
        return self.getOrDefault(self.maxIter)

    def setMaxIter(self: _S, value: int) -> _S:
        return self._set(maxIter=value)

    def getNumBlocks(self) -> int:
        return self.getOrDefault(self.numBlocks)

    def setNumBlocks(self: _S, value: int) -> _S:
        return self._set(numBlocks=value)

    def getRankPenalty(self) -> float:
        return self.getOrDefault(self.rankPenalty)

    def setRankPenalty(self: _S, value: float) -> _S:
        return self._set(rankPenalty=value)

    def getTol(self) -> float:
        return self.getOrDefault(self.tol)

    def setTol(self: _S, value: float) -> _S:
        return self._set(tol=value)

    def getCenter(self) -> float:
        return self.getOrDefault(self.center)

    def setCenter(self: _S, value: float) -> _S:
        return self._set(center=value)

    def getQuantile(self) -> float:
        return self.getOrDefault(self.quantile)

    def setQuantile(self: _S, value: float) -> _S:
        return self._set(quantile=value)

    def getLossWidth(self) -> float:
        return self.getOrDefault(self.lossWidth)

    def setLossWidth(self: _S, value: float) -> _S:
        return self._set(lossWidth=value)

    def getClipMin(self) -> float:
        return self.getOrDefault(self.clipMin)

    def setClipMin(self: _S, value: float) -> _S:
        return self._set(clipMin=value)

    def getClipMax(self) -> float:
        return self.getOrDefault(self.clipMax)

    def setClipMax(self: _S, value: float) -> _S:
        return self._set(clipMax=value)

    def getOffsets(self) -> bool:
        return self.getOrDefault(self.offsets)

    def setOffsets(self: _S, value: bool) -> _S:
        return self._set(offsets=value)

    def getLineSearch(self) -> bool:
        return self.getOrDefault(self.lineSearch)

    def setLineSearch(self: _S, value: bool) -> _S:
        return self._set(lineSearch=value)

    def getDimensionReduction(self) -> bool:
        return self.getOrDefault(self.dimensionReduction)

    def setDimensionReduction(self: _S, value: bool) -> _S:
        return self._set(dimensionReduction=value)

    def getConsistency(self) -> bool:
        return self.getOrDefault(self.consistency)

    def setConsistency(self: _S, value: bool) -> _S:
        return self._set(consistency=value)

    def getWarmStart(self) -> str:
        return self.getOrDefault(self.warmStart)

    def setWarmStart(self: _S, value: str) -> _S:
        return self._set(warmStart=value)

    def getCheckpointDir(self) -> str:
        return self.getOrDefault(self.checkpointDir)

    def setCheckpointDir(self: _S, value: str) -> _S:
        return self._set(checkpointDir=value)
