namespace MongoRepositories.Domain;

/// <summary>An interval of any value type.</summary>
internal interface IInterval
{
    object? From { get; }

    IntervalEnd FromEnd { get; }

    object? To { get; }

    IntervalEnd ToEnd { get; }
}
