using static MongoRepositories.IntegrationTests.AsLoaded.AsLoadedTest;

namespace MongoRepositories.IntegrationTests.AsLoaded;

public interface IJobs : IMongoRepository<Job, int>
{
    List<Job> FindByArchivedFalse();

    List<Job> FindByArchivedTrue();

    List<Job> FindByActiveTrue();

    List<Job> FindByActiveFalse();

    List<Job> FindByArchived(bool flag);

    List<Job> FindByActiveNot(bool flag);

    List<Job> FindByTries(int n);

    List<Job> FindByTriesNot(int n);

    List<Job> FindByTriesLessThan(int n);

    List<Job> FindByTriesGreaterThanEqual(int n);

    List<Job> FindByPriority(int n);

    List<Job> FindByPriorityNot(int n);

    List<Job> FindByPriorityLessThan(int n);

    List<Job> FindByPriorityGreaterThanEqual(int n);

    List<Job> FindByQuota(int n);

    List<Job> FindByQuotaNot(int n);

    List<Job> FindByQuotaLessThan(int n);

    List<Job> FindByQuotaGreaterThanEqual(int n);

    List<Job> FindByLevel(int n);

    List<Job> FindByLevelGreaterThan(int n);

    List<Job> FindByLimitLessThanEqual(int n);

    List<Job> FindByLimitNot(int n);

    List<Job> FindByPriorityBetween(int n, int m);

    List<Job> FindByTriesIn(int[] numbers);

    List<Job> FindByPriorityNotIn(int[] numbers);

    List<Job> FindByQuotaIsNull();

    List<Job> FindByQuotaIsNotNull();

    List<Job> FindByQueueIsNull();

    List<Job> FindByHomeIsNotNull();

    List<Job> FindByTitleIsEmpty();

    List<Job> FindByQueueIsNotEmpty();

    List<Job> FindByQueue(string text);

    List<Job> FindByTitleNot(string text);

    List<Job> FindByQueueIgnoreCase(string text);

    List<Job> FindByQueueStartingWith(string text);

    List<Job> FindByQueueEndingWith(string text);

    List<Job> FindByQueueContaining(string text);

    List<Job> FindByQueueNotContaining(string text);

    List<Job> FindByQueueLike(string text);

    List<Job> FindByQueueNotLike(string text);

    List<Job> FindByQueueRegex(string text);

    List<Job> FindByNotesIsEmpty();

    List<Job> FindByTagsIsEmpty();

    List<Job> FindByTagsIsNotEmpty();

    List<Job> FindByTagsIsNull();

    List<Job> FindByTagsContaining(string text);

    List<Job> FindByTagsNotContaining(string text);

    List<Job> FindByHomeFloor(int n);

    List<Job> FindByHomeZipNot(int n);

    List<Job> FindByHomeFloorLessThan(int n);

    List<Job> FindBySiteFloor(int n);

    List<Job> FindBySiteZipNot(int n);

    List<Job> FindByToolSize(int n);

    List<Job> FindByState(JobState state);

    List<Job> FindByStateNot(JobState state);

    List<Job> FindByStateNotIn(JobState[] states);

    List<Job> FindByStage(JobState state);

    List<Job> FindByStageGreaterThan(JobState state);

    List<Job> FindByStageLessThanEqual(JobState state);

    List<Job> FindByRights(Rights rights);

    List<Job> FindByPastContaining(JobState state);

    List<Job> FindByLinesState(JobState state);

    List<Job> FindByLinesQty(int n);

    List<Job> FindByLinesQtyNot(int n);

    List<Job> FindByLinesQtyLessThan(int n);

    List<Job> FindByLinesQtyBetween(int n, int m);

    List<Job> FindByLinesShare(float ratio);

    List<Job> FindByRatio(float ratio);

    List<Job> FindByRatioNot(float ratio);

    List<Job> FindByRatioGreaterThan(float ratio);

    List<Job> FindByRatioGreaterThanEqual(float ratio);

    List<Job> FindByRatioLessThan(float ratio);

    List<Job> FindByRatioLessThanEqual(float ratio);

    List<Job> FindByPrice(decimal price);

    List<Job> FindByPriceNot(decimal price);

    List<Job> FindByPriceGreaterThan(decimal price);

    List<Job> FindByPriceGreaterThanEqual(decimal price);

    List<Job> FindByPriceLessThan(decimal price);

    List<Job> FindByPriceLessThanEqual(decimal price);

    List<Job> FindByWeight(double weight);

    List<Job> FindByWeightGreaterThan(double weight);

    List<Job> FindByWeightLessThanEqual(double weight);

    List<Job> FindByAt(DateTimeOffset at);

    List<Job> FindByAtNot(DateTimeOffset at);

    List<Job> FindByAtGreaterThan(DateTimeOffset at);

    List<Job> FindByAtGreaterThanEqual(DateTimeOffset at);

    List<Job> FindByAtLessThan(DateTimeOffset at);

    List<Job> FindByAtLessThanEqual(DateTimeOffset at);

    List<Job> FindByDay(DateOnly day);

    List<Job> FindByDayGreaterThan(DateOnly day);

    List<Job> FindByDayLessThanEqual(DateOnly day);

    List<Job> FindByTook(TimeSpan took);

    List<Job> FindByKeyNot(Guid key);

    List<Job> FindByArchivedFalseAndStateNotOrTriesLessThan(JobState state, int n);

    List<Job> FindByAtAfterAndAtBefore(DateTimeOffset at, DateTimeOffset until);

    long DeleteByStateNot(JobState state);
}
