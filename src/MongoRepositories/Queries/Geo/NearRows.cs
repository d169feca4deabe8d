using MongoDB.Bson;

namespace MongoRepositories.Queries;

/// <summary>The rows of a Near query, with or without their distances.</summary>
internal sealed class NearRows<TContent, TRow>(Rows<TContent> content) : Rows<TRow>
{
    public override Query Shape(Query query) => content.Shape(query) is var shaped
        ? shaped with { Projection = FieldSets.Including(shaped.Projection, [NearSearch.DistanceField]) }
        : default;

    public override async ValueTask<List<TRow>> FromDocumentsAsync(EntityStore store, List<BsonDocument> documents)
    {
        var distances = documents.ConvertAll(document => document.GetValue(NearSearch.DistanceField, 0).ToDouble());
        documents.ForEach(document => document.Remove(NearSearch.DistanceField));
        var rows = await content.FromDocumentsAsync(store, documents).ConfigureAwait(false);
        return rows as List<TRow>
            ?? [.. rows.Zip(distances, (row, meters) => new GeoResult<TContent>(row, new(meters))).Cast<TRow>()];
    }
}
