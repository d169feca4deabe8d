using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Combinations;

public interface IOwned
{
    string? Tenant { get; }
    bool Deleted { get; }
}

public enum Stage { Draft, Live }

public readonly record struct Sku(string Code);

public record Seller(Guid Id, string FullName, string? Tenant, bool Deleted = false) : IOwned;

public record Tag(int Id, string Label);

public record Withdrawn(int Id);

[Document("listings")]
public abstract record Listing : IOwned
{
    public int Id { get; init; }
    [TextIndexed] public string Title { get; init; } = "";
    public Sku StockCode { get; init; }
    public Stage Stage { get; init; }
    public decimal ListPrice { get; init; }
    public string? Tenant { get; init; }
    public bool Deleted { get; init; }
    [DocumentReference] public Seller? Seller { get; init; }
    [DBRef, Indexed] public IReadOnlyList<Tag> Tags { get; init; } = [];
    [GeoSpatialIndexed] public GeoPoint Location { get; init; }
    [Version] public long Version { get; init; }
    [LastModifiedBy] public string? Editor { get; init; }
    [DomainEvents] public List<object> Events { get; init; } = [];
}

[TypeAlias("car")]
public record Car : Listing;

public record Van : Car;

public record Bike : Listing;

public record Card(int Id, Seller Seller, IReadOnlyList<Tag> Tags);

public record StageTotal([Id] Stage Stage, decimal TotalPrice);

public interface ICars : IMongoRepository<Car, int>
{
    Window<Card> FindByStageOrderByListPriceDesc(Stage stage, Limit limit, ScrollPosition position);
    Page<GeoResult<Card>> FindBySellerFullNameAndLocationNear(string name, GeoPoint point, PageRequest page);
    List<Card> FindByTagsLabel(string label, TextCriteria text, Sort sort);

    [Query("{ Stage: 'Live', StockCode: { $in: ?0 }, 'Tags.Id': ?1 }", Sort = "{ ListPrice: -1 }")]
    Task<List<Card>> LiveAsync(IEnumerable<Sku> codes, int tag);

    [Aggregation("{ $group: { _id: '$Stage', TotalPrice: { $sum: '$ListPrice' } } }")]
    List<StageTotal> Totals(Sort sort);

    [Update("{ $set: { Seller: ?seller, Stage: 'Draft' } }")]
    long FindAndHandOverByTagsLabel(string label, Seller seller);

    [IgnoreQueryFilters]
    List<Car> FindByDeletedTrueOrderById();
}

public class Visitor : IAuditorProvider<string>, IEntityListener<Listing>, IDomainEventHandler<Withdrawn>
{
    public string Tenant { get; set; } = "north";

    public List<int> Withdrawals { get; } = [];

    public string GetCurrentAuditor() => $"clerk of {Tenant}";

    public ValueTask<Listing> BeforeConvertAsync(Listing entity, CancellationToken cancellationToken) =>
        new(entity with { Tenant = Tenant });

    public ValueTask HandleAsync(Withdrawn domainEvent, CancellationToken cancellationToken)
    {
        Withdrawals.Add(domainEvent.Id);
        return default;
    }
}

public class SoftDeleting<T, TId>(RepositoryContext<T, TId> context) : SimpleMongoRepository<T, TId>(context)
    where T : class
{
    protected override async Task<long> DeleteWhereAsync(FilterDefinition<T> filter, CancellationToken cancellationToken) =>
        (await Template.UpdateMultiAsync(filter, Builders<T>.Update.Set("Deleted", true), cancellationToken)).ModifiedCount;
}
