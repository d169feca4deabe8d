using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>The Near keyword. It runs as <c>$geoNear</c>, which unlike <c>$near</c> can be counted and gives distances.</summary>
internal sealed class NearSearch(Criterion criterion, FieldPath path, MethodSignature method)
{
    /// <summary>Where the stage leaves each document's distance, in meters.</summary>
    public const string DistanceField = "_nearDistance";

    // A legacy pair may have a 2d index, which takes a pair and radians. A 2dsphere index takes those too.
    private readonly bool _usesRadians = path.Codec.Leaf.Kind is not (ValueKind.Geo or ValueKind.Any);

    /// <summary>The stage gives the nearest first. If later stages reorder the rows, the distance has to be a sort key.</summary>
    public Query Apply(Query query, object?[] arguments, MappingModel mapping, bool isReordered)
    {
        if (method.IsSkipped(arguments, criterion.Parameters[0]))
        {
            return query;
        }

        var range = criterion.Parameters.Skip(1).Select(position => arguments[position]).ToList() switch
        {
            [Interval<Distance> given] => given,
            [Distance nearest, Distance farthest] => Interval.Closed(nearest, farthest),
            [Distance nearest, null] => Interval.AtLeast(nearest),
            [null, Distance farthest] => Interval.AtMost(farthest),
            [Distance farthest] => Interval.AtMost(farthest),
            _ => Interval.AtLeast(default(Distance)),
        };
        if (range.FromEnd != IntervalEnd.Unbounded && range.ToEnd != IntervalEnd.Unbounded && range.From > range.To)
        {
            throw new ArgumentException(
                $"{method} was given a least distance that is more than the greatest. Give the shorter one first.",
                method.NameOf(criterion.Parameters[1]));
        }

        var (point, unit) = (PointIn(arguments, mapping), _usesRadians ? Distance.EarthRadiusMeters : 1);
        var near = new BsonDocument
        {
            { "near", _usesRadians ? GeoPointCodec.ToPair(point) : GeoPointCodec.ToGeoJson(point) },
            { "key", path.Stored },
            { "distanceField", DistanceField },
            { "spherical", true },
            { "distanceMultiplier", unit, _usesRadians },
            { "minDistance", range.From.Meters / unit, range.FromEnd != IntervalEnd.Unbounded && range.From.Meters > 0 },
            { "maxDistance", range.To.Meters / unit, range.ToEnd != IntervalEnd.Unbounded },
        };
        var excludedEnds = new BsonDocument
        {
            { "$gt", range.From.Meters, range.FromEnd == IntervalEnd.Excluded },
            { "$lt", range.To.Meters, range.ToEnd == IntervalEnd.Excluded },
        };
        return query with
        {
            Stages = excludedEnds.ElementCount == 0
                ? [new("$geoNear", near)]
                : [new("$geoNear", near), new("$match", new BsonDocument(DistanceField, excludedEnds))],
            Sort = query.Sort is null && !isReordered ? null : new BsonDocument(query.Sort ?? []).Add(DistanceField, 1),
        };
    }

    private GeoPoint PointIn(object?[] arguments, MappingModel mapping)
    {
        var position = criterion.Parameters[0];
        var given = method.Required(arguments[position], position);
        var pair = given is GeoPoint ? null : mapping.CodecFor(given.GetType()).ToBsonValue(given)["coordinates"];
        return WithinCondition.Checked(pair is null ? (GeoPoint)given : new(pair[0].ToDouble(), pair[1].ToDouble()), method, position);
    }
}
