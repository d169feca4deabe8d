namespace TestServers;

/// <summary>What the command line asks for.</summary>
internal sealed record Request(Topology Topology, string? Version, string[] Command)
{
    public static string Usage => $"""
        Usage: TestServers [--version VERSION] [--topology {string.Join('|', Enum.GetNames<Topology>())}] [COMMAND...]
        Runs the command with MONGODB_URI set. Without a command, prints the connection string and serves until stopped.
        """;

    public static Request? Parse(string[] arguments) => new Request(Topology.OneMember, Version: null, Command: []).With(arguments);

    private Request? With(string[] arguments) => arguments switch
    {
        ["--version", var version, .. var rest] => (this with { Version = version }).With(rest),
        ["--topology", var name, .. var rest] when Enum.GetNames<Topology>().Contains(name) =>
            (this with { Topology = Enum.Parse<Topology>(name) }).With(rest),
        ["--", .. var command] => this with { Command = command },
        [['-', ..], ..] => null,
        _ => this with { Command = arguments },
    };
}
