using System.Linq.Expressions;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.OnePath;

public sealed record Parcel(int Id, string Tenant, [property: Indexed] int Weight);

public sealed record Waybill([Sequence] int Id);

public interface IParcels : IMongoRepository<Parcel, int>
{
    List<Parcel> FindByWeight(int weight);
    Task<List<Parcel>> FindByWeightAsync(int weight);
    Page<Parcel> FindByWeight(int weight, PageRequest page);
    Task<Page<Parcel>> FindByWeightAsync(int weight, PageRequest page);
    Window<Parcel> FindTop1ByOrderByWeight(ScrollPosition position);
    Task<Window<Parcel>> FindTop1ByOrderByWeightAsync(ScrollPosition position);
    IAsyncEnumerable<Parcel> StreamByWeight(int weight);
    long CountByWeight(int weight);
    Task<long> CountByWeightAsync(int weight);
    bool ExistsByWeight(int weight);
    Task<bool> ExistsByWeightAsync(int weight);
    long DeleteByWeight(int weight);
    Task<long> DeleteByWeightAsync(int weight);
    List<Parcel> RemoveByWeight(int weight);
    Task<List<Parcel>> RemoveByWeightAsync(int weight);
    [Query("{ Weight: ?0 }")] List<Parcel> Declared(int weight);
    [Query("{ Weight: ?0 }")] Task<List<Parcel>> DeclaredAsync(int weight);
    [Update("{ $inc: { Weight: 1 } }")] long UpdateByWeight(int weight);
    [Update("{ $inc: { Weight: 1 } }")] Task<long> UpdateByWeightAsync(int weight);
    [Aggregation("{ $count: 'n' }")] int Aggregated();
    [Aggregation("{ $count: 'n' }")] Task<int> AggregatedAsync();
}

/// <summary>What a route does not have. All else holds for it.</summary>
[Flags]
public enum Lacks
{
    Nothing = 0,

    /// <summary>It sends no filter, or is documented as going around the query filters.</summary>
    QueryFilter = 1,

    /// <summary>MongoDB does not allow its command in a transaction.</summary>
    Transaction = 2,

    /// <summary>It is no call of a repository, so it has only the driver's spans.</summary>
    OwnSpan = 4,

    /// <summary>It sends no command.</summary>
    Command = 8,
}

public sealed record Route(Expression<Func<IParcels, IMongoTemplate, object>> Call, Lacks Lacks)
{
    public override string ToString() => Call.Body.ToString();
}

/// <summary>Every public way to the server.</summary>
public static class Routes
{
    private const Lacks OnDatabase = Lacks.QueryFilter | Lacks.OwnSpan, Schema = OnDatabase | Lacks.Transaction;

    private static readonly Parcel Stored = new(1, "a", 5), New = new(9, "a", 5);
    private static readonly Parcel[] AllStored = [Stored], AllNew = [New];
    private static readonly int[] Ids = [1, 2];
    private static readonly Example<Parcel> Like = Example.Of(new Parcel(0, null, 5));
    private static readonly Sort ByWeight = Sort.By("Weight");
    private static readonly PageRequest First = PageRequest.Of(0, 1);
    private static readonly FilterDefinition<Parcel> Heavy = Builders<Parcel>.Filter.Eq(parcel => parcel.Weight, 5);
    private static readonly UpdateDefinition<Parcel> Heavier = Builders<Parcel>.Update.Inc(parcel => parcel.Weight, 1);
    private static readonly WriteModel<Parcel>[] Bulk = [new UpdateOneModel<Parcel>(Heavy, Heavier), new DeleteManyModel<Parcel>(Heavy)];
    private static readonly PipelineDefinition<Parcel, Parcel> Limited = new EmptyPipelineDefinition<Parcel>().Limit(5);
    private static readonly BsonDocument Find = new("find", "parcel");

    public static IReadOnlyList<Route> All { get; } =
    [
        Repository(parcels => parcels.SaveAsync(Stored)),
        Repository(parcels => parcels.ReplaceAsync(Stored)),
        Repository(parcels => parcels.SaveAllAsync(AllStored)),
        Repository(parcels => parcels.InsertAsync(New), Lacks.QueryFilter),
        Repository(parcels => parcels.InsertAllAsync(AllNew), Lacks.QueryFilter),
        Repository(parcels => parcels.UpdateByIdAsync(1, Heavier)),
        Repository(parcels => parcels.PatchAsync(1, new { Weight = 6 })),
        Repository(parcels => parcels.FindByIdAsync(1)),
        Repository(parcels => parcels.ExistsByIdAsync(1)),
        Repository(parcels => parcels.FindAllByIdAsync(Ids)),
        Repository(parcels => parcels.FindAllAsync()),
        Repository(parcels => parcels.FindAllAsync(ByWeight)),
        Repository(parcels => parcels.FindAllAsync(First)),
        Repository(parcels => parcels.CountAsync()),
        Repository(parcels => parcels.DeleteByIdAsync(1)),
        Repository(parcels => parcels.DeleteAsync(Stored)),
        Repository(parcels => parcels.DeleteAllByIdAsync(Ids)),
        Repository(parcels => parcels.DeleteAllAsync(AllStored)),
        Repository(parcels => parcels.DeleteAllAsync()),
        Repository(parcels => parcels.FindOneAsync(Like)),
        Repository(parcels => parcels.FindAllAsync(Like)),
        Repository(parcels => parcels.FindAllAsync(Like, ByWeight)),
        Repository(parcels => parcels.FindAllAsync(Like, First)),
        Repository(parcels => parcels.CountAsync(Like)),
        Repository(parcels => parcels.ExistsAsync(Like)),
        Repository(parcels => parcels.FindOneAsync(parcel => parcel.Weight == 5)),
        Repository(parcels => parcels.FindAllAsync(parcel => parcel.Weight == 5)),
        Repository(parcels => parcels.FindAllAsync(parcel => parcel.Weight == 5, ByWeight)),
        Repository(parcels => parcels.FindAllAsync(parcel => parcel.Weight == 5, First)),
        Repository(parcels => parcels.CountAsync(parcel => parcel.Weight == 5)),
        Repository(parcels => parcels.ExistsAsync(parcel => parcel.Weight == 5)),
        Repository(parcels => parcels.AsQueryable().ToListAsync()),
        Repository(parcels => parcels.AsQueryable().Select(parcel => new { parcel.Weight }).ToList()),
        Repository(parcels => parcels.AsQueryable().SumAsync(parcel => parcel.Weight)),
        Repository(parcels => parcels.FindByWeightAsync(5)),
        Repository(parcels => parcels.FindByWeightAsync(5, First)),
        Repository(parcels => parcels.FindTop1ByOrderByWeightAsync(ScrollPosition.Start)),
        Repository(parcels => parcels.StreamByWeight(5).ToListAsync().AsTask()),
        Repository(parcels => parcels.CountByWeightAsync(5)),
        Repository(parcels => parcels.ExistsByWeightAsync(5)),
        Repository(parcels => parcels.DeleteByWeightAsync(5)),
        Repository(parcels => parcels.RemoveByWeightAsync(5)),
        Repository(parcels => parcels.DeclaredAsync(5)),
        Repository(parcels => parcels.UpdateByWeightAsync(5)),
        Repository(parcels => parcels.AggregatedAsync()),

        Template(template => template.InsertAsync(New), OnDatabase),
        Template(template => template.InsertAllAsync(AllNew), OnDatabase),
        Template(template => template.SaveAsync(Stored)),
        Template(template => template.ReplaceAsync(Stored)),
        Template(template => template.SaveAllAsync(AllStored)),
        Template(template => template.RemoveAsync(Stored)),
        Template(template => template.RemoveAsync(Heavy)),
        Template(template => template.RemoveAsync<Parcel>(parcel => parcel.Weight == 5)),
        Template(template => template.FindByIdAsync<Parcel>(1)),
        Template(template => template.FindOneAsync(Heavy)),
        Template(template => template.FindFirstAsync(Heavy)),
        Template(template => template.FindAsync(Heavy)),
        Template(template => template.FindPageAsync(Heavy, First)),
        Template(template => template.ScrollAsync(Heavy, ScrollPosition.Start, 1)),
        Template(template => template.StreamAsync(Heavy).ToListAsync().AsTask()),
        Template(template => template.CountAsync(Heavy)),
        Template(template => template.ExistsAsync(Heavy)),
        Template(template => template.UpdateFirstAsync(Heavy, Heavier)),
        Template(template => template.UpdateMultiAsync(Heavy, Heavier)),
        Template(template => template.UpsertAsync(Builders<Parcel>.Filter.Eq(parcel => parcel.Id, 1), Heavier)),
        Template(template => template.FindAndModifyAsync(Heavy, Heavier)),
        Template(template => template.FindAndRemoveAsync(Heavy)),
        Template(template => template.AsQueryable<Parcel>().Count()),
        Template(template => template.InCollection("parcel").FindAsync(Heavy)),
        Template(template => template.IgnoringFilters(QueryFilterNames.SoftDelete).FindAsync(Heavy)),
        Template(template => template.DistinctAsync<Parcel, int>("Weight")),
        Template(template => template.AggregateAsync(Limited)),
        Template(template => template.BulkWriteAsync(Bulk)),
        Template(template => template.CheckAsync<Parcel>()),
        Template(template => template.NormalizeAsync<Parcel>()),
        Template(template => template.ExecuteCommandAsync(Find), OnDatabase),
        Template(template => template.ExecuteAsync((db, session) => db.RunCommandAsync<BsonDocument>(session, Find)), OnDatabase),
        Template(template => template.ExecuteAsync<Parcel, long>((all, session) => all.CountDocumentsAsync(session, "{}")), OnDatabase),
        Template(template => template.CreateCollectionAsync("other"), OnDatabase),
        Template(template => template.IgnoringFilters().EstimatedCountAsync<Parcel>(), Schema),
        Template(template => template.AdvanceSequenceAsync<Waybill>(waybill => waybill.Id), Schema),
        Template(template => template.GetChangePositionAsync<Parcel>(), Schema),

        // It has no end, so the tests in ChangeStreams check its query filters and its errors.
        Template(template => template.WatchAsync(Heavy), Lacks.Command),
        Template(template => template.ListCollectionNamesAsync(), Schema),
        Template(template => template.CollectionExistsAsync("parcel"), Schema),
        Template(template => template.DropCollectionAsync("parcel"), Schema),
        Template(template => template.EnsureIndexesAsync(), Schema),
        Template(template => template.EnsureIndexesAsync<Parcel>(), Schema),
        Template(template => template.ListIndexesAsync<Parcel>(), Schema),
        Template(template => template.CreateIndexAsync(Builders<Parcel>.IndexKeys.Descending(parcel => parcel.Weight)), Schema),
        Template(template => template.DropIndexAsync<Parcel>("tenant_1"), Schema),

        // It sends nothing here, as no migration is registered. Its commands join no transaction, and have tests of their own.
        Template(template => template.MigrateAsync(), Lacks.Command),
        Template(template => template.GetCollectionName<Parcel>(), Lacks.Command),
        Template(template => template.GetSerializer<Parcel>(), Lacks.Command),
        Template(template => template.GetGridFSBucket(), Lacks.Command),
    ];

    private static Route Repository(Expression<Func<IParcels, object>> call, Lacks lacks = Lacks.Nothing) =>
        new(Expression.Lambda<Func<IParcels, IMongoTemplate, object>>(call.Body, call.Parameters[0], Unused<IMongoTemplate>()), lacks);

    private static Route Template(Expression<Func<IMongoTemplate, object>> call, Lacks lacks = Lacks.OwnSpan) =>
        new(Expression.Lambda<Func<IParcels, IMongoTemplate, object>>(call.Body, Unused<IParcels>(), call.Parameters[0]), lacks);

    private static ParameterExpression Unused<T>() => Expression.Parameter(typeof(T));
}
