using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

internal sealed partial class MongoTemplate
{
    public async Task<IReadOnlyList<TValue>> DistinctAsync<T, TValue>(
        string property, FilterDefinition<T>? filter = null, CancellationToken cancellationToken = default)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(property);
        var document = Entity<T>().Document;
        var path = FieldPath.Parse(document, property);
        var names = property.Split('.');
        var steps = names.Select((_, last) => FieldPath.Parse(document, string.Join('.', names[..(last + 1)])).Member!).ToList();
        if (FieldPath.Of(document, steps).Stored != path.Stored || steps.Zip(steps.Skip(1)).Any(pair => pair.First.Reference is not null))
        {
            throw new ArgumentException(
                $"Distinct takes stored properties only, and {Wording.Quote(property)} has a key, a position or a step into a reference. "
                + "Use Aggregate.",
                nameof(property));
        }

        if (path.Codec.Kind == ValueKind.Collection && typeof(TValue).IsAssignableTo(path.Codec.Type))
        {
            var item = path.Codec.Item!.Type.Display();
            throw new ArgumentException(
                $"Distinct gives the items of {property}. Ask for them: DistinctAsync<{typeof(T).Display()}, {item}>(\"{property}\").",
                nameof(property));
        }

        var rows = new DistinctRows<TValue>(Entity<T>(), steps);
        return await Store<T>().FindAsync(Matching(filter ?? FilterDefinition<T>.Empty), rows, scope.Begin(cancellationToken))
            .ConfigureAwait(false);
    }

    public async Task<IReadOnlyList<TResult>> AggregateAsync<T, TResult>(
        PipelineDefinition<T, TResult> pipeline, CancellationToken cancellationToken = default)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(pipeline);
        var (entity, store, call) = (Entity<T>(), Store<T>(), scope.Begin(cancellationToken));
        var rendered = pipeline.Render(new RenderArgs<T>(entity.RenderArgs.DocumentSerializer, new MappedSerializers(this)));
        for (var index = 0; index < rendered.Documents.Count; index++)
        {
            CommandLimits.Shallow(rendered.Documents[index], "stage");
        }

        // Only the leading matches are sure to see the entity's own id.
        var leading = rendered.Documents.TakeWhile(stage => stage.GetValue("$match", null) is BsonDocument).Count();
        List<BsonDocument> stages = [.. rendered.Documents.Select((stage, index) =>
            index < leading ? new("$match", IdFilters.Widen(stage["$match"].AsBsonDocument, entity.Id?.Codec)) : stage)];
        var query = new Query([]) { Stages = stages };
        if (stages is [.., var last] && (last.Contains("$out") || last.Contains("$merge")))
        {
            await store.Collection.RunForEffectAsync(store.Restrict(query, call), call).ConfigureAwait(false);
            return [];
        }

        var rows = rendered.OutputSerializer is ICodecSerializer { Codec: Codec<TResult> codec }
            ? new MappedRows<TResult>(codec, entity, isEntity: typeof(TResult).IsAssignableTo(typeof(T)))
            : (Rows<TResult>)new DriverRows<TResult>(rendered.OutputSerializer);
        return await store.FindAsync(query, rows, call).ConfigureAwait(false);
    }

    public async Task<BulkResult<T>> BulkWriteAsync<T>(IEnumerable<WriteModel<T>> requests, CancellationToken cancellationToken = default)
        where T : class =>
        await new BulkWrite<T>(Store<T>(), Entity<T>(), scope.Begin(cancellationToken)).RunAsync(requests).ConfigureAwait(false);

    private IBsonSerializer SerializerOf(Type type)
    {
        var codec = scope.Model.Mapping.CodecFor(type);
        RepositoryDefinitionException.ThrowIfAny(ModelGraph.ProblemsOf(codec));
        return codec.Serializer;
    }

    /// <summary>Keeps the driver from reading a stage's output with a class map of its own.</summary>
    private sealed class MappedSerializers(MongoTemplate template) : IBsonSerializerRegistry
    {
        public IBsonSerializer GetSerializer(Type type) =>
            type.Namespace?.StartsWith("MongoDB.", StringComparison.Ordinal) == true
                ? BsonSerializer.LookupSerializer(type)
                : template.SerializerOf(type);

        public IBsonSerializer<T> GetSerializer<T>() => (IBsonSerializer<T>)GetSerializer(typeof(T));
    }
}
