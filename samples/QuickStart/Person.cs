namespace QuickStart;

public record Person
{
    public string? Id { get; init; }
    public string? Firstname { get; init; }
    public string? Lastname { get; init; }
    public int Age { get; init; }
    public Address? Address { get; init; }
}

public record Address(string City);
