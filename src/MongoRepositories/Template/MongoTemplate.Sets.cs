using MongoDB.Bson.Serialization;
using MongoDB.Driver;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Template;

internal sealed partial class MongoTemplate
{
    public async Task<IReadOnlyList<TValue>> DistinctAsync<T, TValue>(
        string property, FilterDefinition<T>? filter = null, CancellationToken cancellationToken = default)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(property);
        var document = Entity<T>().Document;
        var resolved = PathResolver.Require(document, property);
        var members = document.IsRaw ? property.Split('.').Select(RawDocuments.Element) : resolved.Steps.Skip(1).Select(one => one.Member!);
        var (path, steps) = (resolved.LastKnown, members.ToList());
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
        return await Begin<T>(cancellationToken).FindAsync(Matching(filter ?? FilterDefinition<T>.Empty), rows).ConfigureAwait(false);
    }

    public async Task<IReadOnlyList<TResult>> AggregateAsync<T, TResult>(
        PipelineDefinition<T, TResult> pipeline, CancellationToken cancellationToken = default)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(pipeline);
        var store = Begin<T>(cancellationToken);
        var rendered = pipeline.Render(new RenderArgs<T>(Entity<T>().RenderArgs.DocumentSerializer, new MappedSerializers(this)));
        var query = new Query([])
        {
            Stages = [.. rendered.Documents.Select(stage => NestingLimit.Shallow(stage, nameof(stage)))],
            Origin = pipeline is BsonDocumentStagePipelineDefinition<T, TResult> ? FilterOrigin.Json : FilterOrigin.Builder,
        };
        if (Pipelines.WritesOutput(query.Stages))
        {
            await store.AggregateToCollectionAsync(query).ConfigureAwait(false);
            return [];
        }

        return await store.FindAsync(query, Rows.OfPipeline(rendered.OutputSerializer, store)).ConfigureAwait(false);
    }

    public async Task<BulkResult<T>> BulkWriteAsync<T>(IEnumerable<WriteModel<T>> requests, CancellationToken cancellationToken = default)
        where T : class => await new BulkWrite<T>(Begin<T>(cancellationToken)).RunAsync(requests).ConfigureAwait(false);

    private IBsonSerializer SerializerOf(Type type)
    {
        var codec = scope.Entities.Mapping.CodecFor(type);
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
