namespace MongoRepositories.IntegrationTests.Versions;

public sealed class Memo
{
    public int Id { get; set; }

    public string? Text { get; set; }

    [Version]
    public int V { get; set; }
}

public sealed class Counter
{
    public string? Id { get; set; }

    public int Value { get; set; }

    [Version]
    public long V { get; set; }
}

public sealed class Draft
{
    public required string Id { get; init; }

    [Version]
    public int? V { get; set; }
}

public sealed record Ticket(string? Id, string Title, [Version] long? V = null);

public sealed record Seat(int Row, string Letter);

public sealed record Booking(Seat Id, List<Seat> Spare, Dictionary<string, string> Notes, [Version] int V = 0);

public sealed class Note
{
    public string? Id { get; set; }

    public string? Text { get; set; }
}
