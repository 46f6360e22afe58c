"""Typed accessors of the Java stages' params, whose help, defaults and ranges are the JVM's."""

from typing import Any, TypeVar

from pyspark.ml.param import Param, Params, TypeConverters

_S = TypeVar("_S", bound=Params)

_CONVERTERS: dict[type, Any] = {
    str: TypeConverters.toString,
    int: TypeConverters.toInt,
    float: TypeConverters.toFloat,
    bool: TypeConverters.toBoolean,
}


def _param(name: str, kind: type) -> Any:
    return Param(Params._dummy(), name, "", _CONVERTERS[kind])


class ModelParams(Params):
    """The params that the estimator and the model share."""

    userCol: Param[str] = _param("userCol", str)
    itemCol: Param[str] = _param("itemCol", str)
    ratingCol: Param[str] = _param("ratingCol", str)
    weightCol: Param[str] = _param("weightCol", str)
    timeCol: Param[str] = _param("timeCol", str)
    predictionCol: Param[str] = _param("predictionCol", str)
    stdDevCol: Param[str] = _param("stdDevCol", str)
    coldStartStrategy: Param[str] = _param("coldStartStrategy", str)
    duplicates: Param[str] = _param("duplicates", str)
    checkIds: Param[bool] = _param("checkIds", bool)
    popularFallback: Param[bool] = _param("popularFallback", bool)
    excludeKnown: Param[bool] = _param("excludeKnown", bool)
    explain: Param[bool] = _param("explain", bool)
    rankingLength: Param[int] = _param("rankingLength", int)

    def _describe(self, java_stage: Any) -> None:
        """Takes each param's help and default from the Java stage."""
        for param in self.params:
            declared = java_stage.getParam(param.name)
            param.doc = declared.doc()
            if java_stage.hasDefault(declared):
                self._setDefault(**{param.name: java_stage.getDefault(declared).get()})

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

    def getTimeCol(self) -> str:
        return self.getOrDefault(self.timeCol)

    def setTimeCol(self: _S, value: str) -> _S:
        return self._set(timeCol=value)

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

    def getDuplicates(self) -> str:
        return self.getOrDefault(self.duplicates)

    def setDuplicates(self: _S, value: str) -> _S:
        return self._set(duplicates=value)

    def getCheckIds(self) -> bool:
        return self.getOrDefault(self.checkIds)

    def setCheckIds(self: _S, value: bool) -> _S:
        return self._set(checkIds=value)

    def getPopularFallback(self) -> bool:
        return self.getOrDefault(self.popularFallback)

    def setPopularFallback(self: _S, value: bool) -> _S:
        return self._set(popularFallback=value)

    def getExcludeKnown(self) -> bool:
        return self.getOrDefault(self.excludeKnown)

    def setExcludeKnown(self: _S, value: bool) -> _S:
        return self._set(excludeKnown=value)

    def getExplain(self) -> bool:
        return self.getOrDefault(self.explain)

    def setExplain(self: _S, value: bool) -> _S:
        return self._set(explain=value)

    def getRankingLength(self) -> int:
        return self.getOrDefault(self.rankingLength)

    def setRankingLength(self: _S, value: int) -> _S:
        return self._set(rankingLength=value)


class FitParams(ModelParams):
    """The params of a fit. The getter of one that is unset and has no default raises KeyError."""

    solver: Param[str] = _param("solver", str)
    engine: Param[str] = _param("engine", str)
    loss: Param[str] = _param("loss", str)
    tuning: Param[str] = _param("tuning", str)
    goal: Param[str] = _param("goal", str)
    horizon: Param[str] = _param("horizon", str)
    seed: Param[int] = _param("seed", int)
    rank: Param[int] = _param("rank", int)
    maxRank: Param[int] = _param("maxRank", int)
    maxIter: Param[int] = _param("maxIter", int)
    numBlocks: Param[int] = _param("numBlocks", int)
    rankPenalty: Param[float] = _param("rankPenalty", float)
    tol: Param[float] = _param("tol", float)
    center: Param[float] = _param("center", float)
    quantile: Param[float] = _param("quantile", float)
    lossWidth: Param[float] = _param("lossWidth", float)
    clipMin: Param[float] = _param("clipMin", float)
    clipMax: Param[float] = _param("clipMax", float)
    offsets: Param[bool] = _param("offsets", bool)
    lineSearch: Param[bool] = _param("lineSearch", bool)
    dimensionReduction: Param[bool] = _param("dimensionReduction", bool)
    consistency: Param[bool] = _param("consistency", bool)
    implicitPrefs: Param[bool] = _param("implicitPrefs", bool)
    neighbours: Param[bool] = _param("neighbours", bool)
    priors: Param[bool] = _param("priors", bool)
    nonnegative: Param[bool] = _param("nonnegative", bool)
    warmStart: Param[str] = _param("warmStart", str)
    checkpointDir: Param[str] = _param("checkpointDir", str)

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

    def getTuning(self) -> str:
        return self.getOrDefault(self.tuning)

    def setTuning(self: _S, value: str) -> _S:
        return self._set(tuning=value)

    def getGoal(self) -> str:
        return self.getOrDefault(self.goal)

    def setGoal(self: _S, value: str) -> _S:
        return self._set(goal=value)

    def getHorizon(self) -> str:
        return self.getOrDefault(self.horizon)

    def setHorizon(self: _S, value: str) -> _S:
        return self._set(horizon=value)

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

    def getImplicitPrefs(self) -> bool:
        return self.getOrDefault(self.implicitPrefs)

    def setImplicitPrefs(self: _S, value: bool) -> _S:
        return self._set(implicitPrefs=value)

    def getNeighbours(self) -> bool:
        return self.getOrDefault(self.neighbours)

    def setNeighbours(self: _S, value: bool) -> _S:
        return self._set(neighbours=value)

    def getPriors(self) -> bool:
        return self.getOrDefault(self.priors)

    def setPriors(self: _S, value: bool) -> _S:
        return self._set(priors=value)

    def getNonnegative(self) -> bool:
        return self.getOrDefault(self.nonnegative)

    def setNonnegative(self: _S, value: bool) -> _S:
        return self._set(nonnegative=value)

    def getWarmStart(self) -> str:
        return self.getOrDefault(self.warmStart)

    def setWarmStart(self: _S, value: str) -> _S:
        return self._set(warmStart=value)

    def getCheckpointDir(self) -> str:
        return self.getOrDefault(self.checkpointDir)

    def setCheckpointDir(self: _S, value: str) -> _S:
        return self._set(checkpointDir=value)
