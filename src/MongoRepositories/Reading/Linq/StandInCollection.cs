using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using MongoDB.Bson;
using MongoDB.Bson.Serialization.Serializers;
using MongoDB.Driver;

namespace MongoRepositories.Reading;

/// <summary>
/// What the driver's LINQ provider takes for a collection. The provider has no public way to translate without sending, so this receives
/// the pipeline, with the serializer of its rows.
/// </summary>
[SuppressMessage("Performance", "CA1852", Justification = "DispatchProxy derives from it.")]
internal class StandInCollection : DispatchProxy
{
    private (LinqRun Run, IMongoDatabase Database, string Name, MongoCollectionSettings Settings) _target;

    public static IMongoCollection<BsonDocument> Create(LinqRun run, EntityStore store, string name)
    {
        var standIn = Create<IMongoCollection<BsonDocument>, StandInCollection>();
        ((StandInCollection)standIn)._target = (run, store.Call.Scope.Database, name, store.CollectionSettings);
        return standIn;
    }

    protected override object? Invoke(MethodInfo? targetMethod, object?[]? args) => targetMethod!.Name switch
    {
        "get_Database" => _target.Database,
        "get_Settings" => _target.Settings,
        "get_DocumentSerializer" => BsonDocumentSerializer.Instance,
        "get_CollectionNamespace" => new CollectionNamespace(_target.Database.DatabaseNamespace, _target.Name),
        nameof(LinqRun.AggregateAsync) => typeof(LinqRun).GetMethod(nameof(LinqRun.AggregateAsync))!
            .MakeGenericMethod(targetMethod.GetGenericArguments())
            .Invoke(_target.Run, BindingFlags.DoNotWrapExceptions, null, [args![0]], null),
        _ => throw new NotSupportedException($"A LINQ query cannot use {targetMethod.Name} of its collection. Use the template."),
    };
}
