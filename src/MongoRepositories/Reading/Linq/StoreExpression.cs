using System.Linq.Expressions;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;
using MongoDB.Driver.Linq;
using MongoRepositories.Mapping;

namespace MongoRepositories.Reading;

/// <summary>Where a LINQ query starts: the entities of a store.</summary>
internal abstract class StoreExpression(EntityStore origin) : Expression
{
    public EntityStore Origin => origin;

    public override ExpressionType NodeType => ExpressionType.Extension;

    /// <summary>The driver's query for the documents of a collection, read with the store's mapping.</summary>
    public abstract IQueryable ForDriver(IMongoCollection<BsonDocument> collection, EntityStore store);

    public override string ToString() => origin.CollectionName;

    protected override Expression VisitChildren(System.Linq.Expressions.ExpressionVisitor visitor) => this;
}

internal sealed class StoreExpression<T>(EntityStore origin) : StoreExpression(origin)
{
    public override Type Type => typeof(IQueryable<T>);

    public override IQueryable ForDriver(IMongoCollection<BsonDocument> collection, EntityStore store)
    {
        var codec = store.HasListeners ? new ListeningCodec<T>((Codec<T>)store.Entity.Codec, store) : store.Entity.Codec;
        return collection.AsQueryable().As((IBsonSerializer<T>)codec.Serializer);
    }
}
