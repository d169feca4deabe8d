namespace MongoRepositories.Benchmarks;

/// <summary>Its type arguments only make it one of many entities.</summary>
[Document("customer")]
public sealed class Account<THundreds, TTens, TUnits>
{
    public string? Id { get; set; }
    public string Firstname { get; set; } = "";
    public string Lastname { get; set; } = "";
    public string Email { get; set; } = "";
    public int Age { get; set; }
    public long Visits { get; set; }
    public double Rating { get; set; }
    public bool Active { get; set; }
    public DateTime Joined { get; set; }
    public Tier Tier { get; set; }
    public Address? Address { get; set; }
    public List<string>? Tags { get; set; }
}

/// <summary>Twenty query methods, besides the built-in members.</summary>
public interface IWideRepository<T> : IMongoRepository<T, string>
    where T : class
{
    T? FindByEmail(string email);
    List<T> FindByLastname(string lastname);
    Task<List<T>> FindByLastnameAndAgeGreaterThanAsync(string lastname, int age);
    List<T> FindByFirstnameOrLastname(string firstname, string lastname);
    List<T> FindByAgeBetween(int least, int most);
    List<T> FindByActiveTrueOrderByJoinedDesc();
    List<T> FindTop10ByTierOrderByRatingDesc(Tier tier);
    List<T> FindByTagsContaining(string tag);
    List<T> FindByTierIn(IEnumerable<Tier> tiers);
    List<T> FindByAddressIsNull();
    Task<List<T>> FindByLastnameStartingWithAsync(string prefix, CancellationToken token);
    Task<List<T>> FindByJoinedAfterAsync(DateTime since, Sort sort);
    Task<Page<T>> FindByAddressCityIgnoreCaseAsync(string city, PageRequest page);
    Task<Slice<T>> FindByAddressZipCodeAsync(string zipCode, PageRequest page);
    Task<T?> FindFirstByVisitsLessThanAsync(long visits);
    IAsyncEnumerable<T> StreamByRatingGreaterThanEqual(double rating);
    Task<long> CountByTierAsync(Tier tier);
    Task<bool> ExistsByEmailAsync(string email);
    Task<long> DeleteByActiveFalseAsync();

    [Query("{ lastname: ?0, age: { $gt: ?1 } }")]
    List<T> Older(string lastname, int age);
}
