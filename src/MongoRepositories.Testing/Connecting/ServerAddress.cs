using MongoDB.Driver;

namespace MongoRepositories.Testing;

/// <summary>A connection string whose database can be changed. It is edited as text, since the driver drops unknown options.</summary>
internal sealed class ServerAddress
{
    private readonly string _hosts;
    private readonly string _options;

    public ServerAddress(string connectionString)
    {
        ConnectionString = connectionString;
        var parts = connectionString.Split('?', 2);
        var hostsStart = parts[0].IndexOf("://", StringComparison.Ordinal) + "://".Length;
        var hostsEnd = parts[0].IndexOf('/', hostsStart);
        _hosts = hostsEnd < 0 ? parts[0] : parts[0][..hostsEnd];

        var givenOptions = parts.Length == 2 ? parts[1].TrimEnd('&') : "";
        string[] options = [givenOptions, ImpliedAuthSource(connectionString)];
        _options = string.Join('&', options.Where(option => option.Length > 0));
    }

    public string ConnectionString { get; }

    public string WithDatabase(string name) => _options.Length == 0 ? $"{_hosts}/{name}" : $"{_hosts}/{name}?{_options}";

    // A user is looked up in the connection string's database unless authSource names another, so the present source is spelt out.
    private static string ImpliedAuthSource(string connectionString)
    {
        var url = new MongoUrl(connectionString);
        if (url.AuthenticationSource is not null)
        {
            return "";
        }
        var credential = MongoClientSettings.FromUrl(url).Credential;
        return credential is null ? "" : $"authSource={Uri.EscapeDataString(credential.Source)}";
    }
}
