using MongoDB.Bson;

namespace MongoRepositories.Mapping;

/// <summary>Stands for a type that cannot be stored, so that mapping goes on and finds the other problems too.</summary>
internal sealed class UnsupportedCodec<T>(string problem) : Codec<T>
{
    public override Grammar.ValueKind Kind => Grammar.ValueKind.Any;

    public override string Problem => problem;

    public override T Read(ref BsonInput input, BsonType type) => throw new ValueException(problem.TrimEnd('.'));

    public override BsonType Write(ref BsonOutput output, T value) => throw new ValueException(problem.TrimEnd('.'));
}
